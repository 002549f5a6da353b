using SpatialEpi.Examples;
using SpatialEpi.Results;
using SpatialEpi.Toml;

namespace SpatialEpi.Studio;

/// <summary>The screen of any question: its verdict, its pictures and its values. It asks again whenever they change.</summary>
/// <param name="apply">Carries an answer into the scenario.</param>
internal sealed class QuestionPage(Shell shell, Question question, Action<Action<TomlEditor>> apply) : Page
{
    private readonly Form form = new(() => question.Rows);
    private readonly Scroller details = new();
    private Asked? asked;
    private Answer? answer;
    private Exception? fault;
    private int picture;

    public Question Question => question;

    public override string Name => question.Name;

    public override string Title => question.Title;

    public override Job Job { get; } = new(shell);

    public override LineEditor? Editor => form.Editor;

    public override IReadOnlyList<string> Warnings => answer?.Reply.Outcome.Warnings ?? [];

    public override (string, Style) Status => (question.Obstacle is null ? form.Help : "", Theme.Dim);

    public override Request Request => question.Pose() is var ask && question.Obstacle is { } obstacle
        ? throw new InputException(default, obstacle.Reason, "")
        : new Request(question.Command, [.. question.Words], (file, context) => ask(file, context).Outcome);

    public override IEnumerable<Shortcut> Shortcuts => Editor is not null ? form.Shortcuts :
    [
        .. question.Obstacle is { Example: var name }
            ? [new("Enter", "Open the example", $"Open {name}", () => OpenExample(name))]
            : Answering,
        .. question.Shortcuts(shell),
    ];

    private IEnumerable<Shortcut> Answering =>
    [
        .. Only.If(
            IsCurrent && answer!.Reply.Apply is not null,
            new Shortcut("a", "Apply", "Put the answer into the scenario, and run it", () => apply(answer!.Reply.Apply!))),
        new("n", answer?.Pictures.Count > 1 ? "Next picture" : "", "Show the next picture", () => picture++),
        new("t", "Tables", "Read the whole answer, with its tables", () =>
            shell.Open(new Message(shell, Title, prose => Words(prose, true)))),
        .. form.Shortcuts,
        details.Pages,
        new("Ctrl+R", "", "Ask again, after stopping", () => asked = null),
    ];

    private bool IsCurrent => answer?.To == Now;

    private Asked Now => new(question.Document.Current, question.Options);

    private string Verdict => fault is OperationCanceledException ? "Stopped. Ctrl+R asks again."
        : fault is not null ? Faults.Words(fault)
        : answer?.Reply.Outcome is { } outcome
            ? (outcome.Partial ? "Stopped early. " : "") + outcome.Lines.ElementAtOrDefault(question.VerdictLine)
        : Title;

    public override void Hide()
    {
        form.Close();
        Job.Current?.Stop();
        asked = Job.Current is null && IsCurrent ? asked : null;
    }

    public override bool Tick(double seconds)
    {
        if (asked == Now || question.Obstacle is not null)
        {
            return false;
        }

        var (now, ask) = (Now, question.Pose());
        (asked, fault) = (now, null);
        Job.Start("Working", work => Solve(now, ask, work), error => fault = error);
        return true;
    }

    public override void Draw(Canvas canvas)
    {
        if (question.Obstacle is { } obstacle)
        {
            new Prose(canvas.Width).Add(obstacle.Reason, Theme.Text).Add($"Enter opens the example {obstacle.Example}.", Theme.Dim)
                .Draw(canvas.Below(1).Titled(Title).Below(1));
            return;
        }

        var verdict = new Prose(canvas.Width).Add(Verdict, fault is not null ? Theme.Error : IsCurrent ? Theme.Strong : Theme.Dim);
        var verdictRows = Math.Clamp(verdict.Count, 2, Math.Max(canvas.Height / 5, 2));
        verdict.Draw(canvas.Above(verdictRows));
        var (main, side) = Split(canvas.Below(verdictRows), 64);
        var formRows = form.HasRefused ? side.Height : Math.Min(form.Lines + 1, side.Height * 2 / 5);
        form.Draw(side.Above(formRows).Titled("Values"), focused: true, fault);
        details.Draw(side.Below(formRows).Titled("Details"), prose => Words(prose, withVerdict: verdict.Count > verdictRows));
        if (answer?.Pictures is [_, ..] pictures)
        {
            DrawPicture(main, pictures, picture % pictures.Count);
        }
    }

    private void DrawPicture(Canvas canvas, List<PictureView> pictures, int index)
    {
        var caption = new Prose(canvas.Width).Add(pictures[index].Caption, Theme.Dim);
        var height = canvas.Height > 24 ? canvas.Height - caption.Count : canvas.Height;
        canvas.OnPress(() => picture++);
        var number = pictures.Count > 1 ? $"{index + 1}/{pictures.Count} " : "";
        pictures[index].Draw(canvas.Above(height).Titled(number + pictures[index].Title));
        caption.Draw(canvas.Below(height));
    }

    private Prose Words(Prose prose, bool withVerdict)
    {
        prose.Paragraphs(Only.If(withVerdict, Verdict), Theme.Strong);
        if (answer?.Reply.Outcome is not { } outcome)
        {
            return prose;
        }

        prose.Paragraphs(outcome.Lines.Where((_, line) => line != question.VerdictLine), Theme.Text)
            .Paragraphs(outcome.Warnings, Theme.Warning);
        return outcome.Tables.Aggregate(prose, (text, table) => text.Add(table));
    }

    private void OpenExample(string name) => shell.Leave(() => new Opener(shell).Open(Example.Get(name), Name));

    // The operation runs as it does for the command, but its files are thrown away and its pictures come here.
    private void Solve(Asked now, Func<ScenarioFile, OperationContext, Reply> ask, Job.Attempt work)
    {
        var (pictures, folder) = (new List<PictureView>(), shell.NewScratchFolder());
        try
        {
            using var results = new ResultFolder(folder, question.Command);
            var reply = ask(now.File, work.Context(results, (found, caption) => pictures.AddRange(PictureView.Of(found, caption))));
            work.Show(() => answer = new Answer(now, reply, pictures));
        }
        finally
        {
            Directory.Delete(folder, recursive: true);
        }
    }

    private sealed record Asked(ScenarioFile File, object Options);

    private sealed record Answer(Asked To, Reply Reply, List<PictureView> Pictures);
}
