using SpatialEpi.Toml;

namespace SpatialEpi.Studio;

/// <summary>One way to look at a document.</summary>
internal abstract class Page : Screen
{
    /// <summary>A word for its tab.</summary>
    public abstract string Name { get; }

    /// <summary>The question that it answers.</summary>
    public abstract string Title { get; }

    public abstract Request Request { get; }

    public abstract IReadOnlyList<string> Warnings { get; }

    /// <summary>Called when another page is shown instead.</summary>
    public abstract void Hide();

    /// <summary>The place of a picture, and a column on its right.</summary>
    protected static (Canvas Main, Canvas Side) Split(Canvas canvas, int widestSide)
    {
        var side = Math.Clamp(canvas.Width * 42 / 100, 24, widestSide);
        return (canvas.Part(0, 0, canvas.Width - side - 2, canvas.Height), canvas.From(canvas.Width - side));
    }
}

/// <summary>An open document: its pages under their tabs, and what can be done on all of them.</summary>
internal sealed class Workspace : Screen
{
    private const int Tabs = 7;

    private readonly Shell shell;
    private readonly List<Page> pages;
    private Page page;

    /// <param name="first">The name of the page to show; by default, that of a question which the scenario poses.</param>
    public Workspace(Shell shell, Document document, string? first)
    {
        (this.shell, Document, Filing) = (shell, document, new Filing(shell, document));
        pages = document.Current.IsNetwork
            ? [new QuestionPage(shell, new NetworkQuestion(document), Apply)]
            : [new RunPage(shell, document), .. Question.All(document).Select(question => new QuestionPage(shell, question, Apply))];
        page = pages.OfType<QuestionPage>().FirstOrDefault(each => first is null ? each.Question.IsPosed : each.Name == first) ?? pages[0];
    }

    public Document Document { get; }

    public Filing Filing { get; }

    public override Job? Job => page.Job;

    public override LineEditor? Editor => page.Editor;

    public override (string, Style) Status =>
        page.Status is ("", _) && page.Warnings is [var first, ..] ? ($"Warning (!): {first}", Theme.Warning) : page.Status;

    public override IEnumerable<Shortcut> Shortcuts => Editor is not null ? page.Shortcuts :
    [
        .. page.Shortcuts,
        new("Ctrl+S", "Save", "Save the scenario, with its comments", () => Filing.Save()),
        new("w", "", "Save under another name", () => Filing.SaveAs()),
        new("e", "Export", "Export this page: tables, pictures, animation and report", () => Filing.Export(page.Request)),
        new("k", "Command", "Show the command line that does the same", () => Filing.ShowCommand(page.Request)),
        new("u Ctrl+Z", "Undo", "Undo", () => shell.Tell(Document.Undo() ? "Undone." : "There is nothing to undo.")),
        new("r Ctrl+Y", "", "Redo", () => shell.Tell(Document.Redo() ? "Redone." : "There is nothing to redo.")),
        new(":", "", "Set any key of the scenario", SetAnyKey),
        new("!", "", "Read the warnings", () => shell.Open(
            new Message(shell, "Warnings", prose => prose.Paragraphs(page.Warnings.DefaultIfEmpty("There are none."), Theme.Text)))),
        .. pages.Take(Tabs).Select((each, index) => new Shortcut($"F{index + 2}", "", each.Title, () => Show(each))),
        new("F9 q", "", "List all the questions", ListPages),
        new("Ctrl+O", "", "Open another scenario", () => shell.Leave(new Opener(shell).PickScenario)),
        new("Esc", "", "Back to the run, and from there to the start screen", Back),
    ];

    public override bool Tick(double seconds) => page.Tick(seconds);

    public override void Draw(Canvas canvas)
    {
        var title = canvas.Row(0);
        title.Fill(Theme.Bar);
        var name = title.WriteRight(0, $" {Document.FileName}{(Document.IsChanged ? " (unsaved)" : "")} ", Theme.Bar);
        title.Part(0, 0, name, 1).Write(title.Write(1, 0, "SpatialEpi", Theme.BarAccent) + 2, 0, Document.Current.Title, Theme.Bar);
        var x = 0;
        foreach (var (index, each) in pages.Take(Tabs).Index())
        {
            x = DrawTab(canvas.Row(1), x, $"F{index + 2}", each.Name, each == page, () => Show(each));
        }

        DrawTab(canvas.Row(1), x, "F9", pages.IndexOf(page) >= Tabs ? page.Name : "More", pages.IndexOf(page) >= Tabs, ListPages);
        page.Draw(canvas.Part(1, 2, canvas.Width - 2, canvas.Height - 2));
    }

    public void Stop() => pages.ForEach(each => each.Job?.Current?.Stop());

    private static int DrawTab(Canvas row, int x, string key, string name, bool isShown, Action show)
    {
        var start = row.Write(x, 0, $" {key} ", isShown ? Theme.Selected : Theme.Dim);
        var end = row.Write(start, 0, $"{name} ", isShown ? Theme.Selected : Theme.Text);
        row.Part(x, 0, end - x, 1).OnPress(show);
        return end;
    }

    private void Show(Page next)
    {
        if (next != page)
        {
            page.Hide();
            page = next;
        }
    }

    private void Back()
    {
        if (page == pages[0])
        {
            shell.Leave(() => shell.Show(null));
        }

        Show(pages[0]);
    }

    private void ListPages() =>
        shell.Open(new MenuDialog(shell, "Questions", pages.Select(each => new MenuItem(each.Name, each.Title, () => Show(each)))));

    // An answer goes into the scenario, and the run shows it beside what was there before.
    private void Apply(Action<TomlEditor> change)
    {
        var before = Document.Current;
        Document.Edit(change);
        (pages[0] as RunPage)?.CompareWith(before);
        Show(pages[0]);
        shell.Tell("Applied. The run before it is pinned; u undoes.");
    }

    private void SetAnyKey() => shell.Open(new Prompt(
        shell,
        "Set a key",
        [new("key=value", "", "As with --set: time.date=2009-04-17, or map.movement=fickian. Nothing after = removes the key.")],
        typed =>
        {
            var setting = typed[0].EndsWith('=') ? new Setting(typed[0][..^1].Trim(), null) : Setting.Parse(typed[0]);
            Document.Edit(text => text.Set(setting.Key, setting.Value));
        }));
}
