using System.Collections.Concurrent;

namespace SpatialEpi.Studio;

/// <summary>The studio as a whole: the page that is open, the dialogs over it, and the keys that work everywhere.</summary>
internal sealed class Shell : IDisposable
{
    public const int LeastWidth = 50, LeastHeight = 14;

    private const double ProgressSeconds = 0.2;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(2);

    private readonly List<Dialog> dialogs = [];
    private readonly List<Task> tasks = [];
    private readonly ConcurrentQueue<Action> posted = new();
    private readonly CancellationTokenSource closing = new();
    private readonly Lazy<DirectoryInfo> scratch = new(() => Directory.CreateTempSubdirectory("spatialepi-"));
    private readonly StartScreen start;
    private (string Text, Style Style)? news;
    private double sinceProgress;

    public Shell(StudioOptions options)
    {
        Options = options;
        Recent = new RecentFiles(options.Home);
        Errand = new Job(this);
        start = new StartScreen(this);
        if (options.File is { } path)
        {
            new Opener(this).Open(path, options.Settings);
        }
    }

    public StudioOptions Options { get; }

    public RecentFiles Recent { get; }

    /// <summary>Opening and exporting, which go on whatever the page.</summary>
    public Job Errand { get; }

    /// <summary>Null on the start screen.</summary>
    public Workspace? Workspace { get; private set; }

    public bool HasQuit { get; private set; }

    /// <summary>The command line that was last shown. It is printed at the end, where it can be copied whole.</summary>
    public string? Farewell { get; set; }

    public CancellationToken Closing => closing.Token;

    public bool IsBusy => Busy is not null;

    private Screen Page => (Screen?)Workspace ?? start;

    private Screen Top => dialogs.LastOrDefault() ?? Page;

    private Job.Attempt? Busy => Errand.Current ?? Page.Job?.Current;

    private IEnumerable<Shortcut> Shortcuts =>
    [
        .. Only.If(IsBusy && Top == Page && Top.Editor is null, new Shortcut("Esc", "Stop", "Stop the work", () => Busy?.Stop())),
        .. Top.Shortcuts,
        new(Top.Editor is null ? "F1 ?" : "F1", "", "This help", Help),
        new("Ctrl+Q Ctrl+C", "", "Quit", () => Leave(() => HasQuit = true)),
    ];

    /// <summary>A new folder that is removed when the studio ends.</summary>
    public string NewScratchFolder() => scratch.Value.CreateSubdirectory(Path.GetRandomFileName()).FullName;

    /// <summary>Shows a scenario, or with null the start screen.</summary>
    public void Show(Workspace? workspace)
    {
        Workspace?.Stop();
        Workspace = workspace;
        if (workspace?.Document.SavedPath is { } path)
        {
            Recent.Add(path);
        }
    }

    public void Open(Dialog dialog) => dialogs.Add(dialog);

    public void Close(Dialog dialog) => dialogs.Remove(dialog);

    /// <summary>Goes on once unsaved work has been saved or given up.</summary>
    public void Leave(Action then)
    {
        if (Workspace is { Document.IsChanged: true })
        {
            Workspace.Filing.AskToSave(then);
            return;
        }

        then();
    }

    /// <summary>Saves a copy of changes that the user was never asked about, and lists it among the recent files.</summary>
    /// <returns>What to tell the user; null when there were none.</returns>
    public string? RescueUnsavedWork()
    {
        if (HasQuit || Workspace?.Document is not { IsChanged: true } document)
        {
            return null;
        }

        try
        {
            Recent.Add(document.Rescue(Options.Home));
            return $"The studio was stopped with unsaved changes. They are in {document.SavedPath}.";
        }
        catch (Exception error) when (error is IOException or InputException)
        {
            return $"The studio was stopped with unsaved changes, and could not keep them. {error.Message}";
        }
    }

    /// <summary>Puts a line on the status bar until the next key.</summary>
    public void Tell(string text) => news = (text, Theme.Accent);

    public void Fail(Exception error)
    {
        if (error is OperationCanceledException)
        {
            Tell("Stopped.");
            return;
        }

        Open(new Message(this, "That did not work", prose => prose.Add(Failure.Describe(error), Theme.Text)));
    }

    /// <summary>Whatever goes wrong is shown, and the studio goes on.</summary>
    public void Guard(Action action)
    {
        try
        {
            action();
        }
        catch (Exception error)
        {
            Fail(error);
        }
    }

    /// <summary>Does something at the next tick. Safe on any thread.</summary>
    public void Post(Action action) => posted.Enqueue(action);

    public void Track(Task task)
    {
        tasks.RemoveAll(other => other.IsCompleted);
        tasks.Add(task);
    }

    public void Press(Key key) => Guard(() =>
    {
        news = null;
        var name = Shortcut.NameOf(key);
        var (shortcut, index) = Shortcuts.Select(each => (each, Index: Array.IndexOf(each.Keys.Split(' '), name)))
            .FirstOrDefault(each => each.Index >= 0);
        if (shortcut is null)
        {
            Top.Editor?.Press(key);
            return;
        }

        shortcut.Act(index);
    });

    public void Paste(string text) => Guard(() => Top.Editor?.Paste(text));

    /// <returns>Whether the screen needs drawing.</returns>
    public bool Tick(double seconds)
    {
        var changed = !posted.IsEmpty || (IsBusy && (sinceProgress += seconds) > ProgressSeconds);
        sinceProgress = changed ? 0 : sinceProgress;
        while (posted.TryDequeue(out var action))
        {
            Guard(action);
        }

        return (dialogs.Count == 0 && Page.Tick(seconds)) || changed;
    }

    public void Draw(Canvas canvas)
    {
        if (canvas.Width < LeastWidth || canvas.Height < LeastHeight)
        {
            new Prose(canvas.Width).Add($"Too small: {LeastWidth} × {LeastHeight} is the least. Ctrl+Q quits.", Theme.Warning)
                .Draw(canvas);
            dialogs.LastOrDefault()?.Draw(canvas);
            return;
        }

        var body = canvas.Above(canvas.Height - 2);
        DrawPage(body);
        dialogs.LastOrDefault()?.Draw(body);
        StatusBar.DrawNews(canvas.Part(1, canvas.Height - 2, canvas.Width - 2, 1), news ?? Top.Status, Busy);
        StatusBar.DrawHints(canvas.Row(canvas.Height - 1), Shortcuts);
    }

    public void Dispose()
    {
        closing.Cancel();
        if (Task.WaitAll([.. tasks], Patience))
        {
            closing.Dispose();
        }

        if (scratch.IsValueCreated)
        {
            Guard(() => scratch.Value.Delete(recursive: true));
        }
    }

    // A picture that cannot be drawn must not end the studio, with the user's work in it.
    private void DrawPage(Canvas body)
    {
        try
        {
            Page.Draw(body);
        }
        catch (Exception error)
        {
            body.Row(body.Height - 1).Fill(Theme.Error);
            body.Write(1, body.Height - 1, $"This page cannot be drawn. {Failure.Describe(error)}", Theme.Error);
        }
    }

    private void Help()
    {
        var keys = new SummaryTable(
            ["Key", "What it does here"], [.. Shortcuts.DistinctBy(each => each.Keys).Select(each => new[] { each.Label, each.Help })]);
        Open(new Message(this, "Help", prose => prose.Add(keys).Add(
            "With the mouse: click a tab, a hint, a row or a point of the map; right-click the map to act there; turn the wheel to zoom; "
            + "drag along the curves to move in time.",
            Theme.Dim)));
    }
}
