using System.Diagnostics;
using SpatialEpi.Toml;
using Terminal.Gui.App;

namespace SpatialEpi.Studio;

/// <param name="Home">The folder for the list of recent files, and for work that was rescued.</param>
internal sealed record StudioOptions(string Home)
{
    /// <summary>A scenario or a map to open at once.</summary>
    public string? File { get; init; }

    /// <summary>Overrides of that scenario.</summary>
    public IReadOnlyList<Setting> Settings { get; init; } = [];

    /// <summary>Where files are looked for and saved, unless the user says otherwise.</summary>
    public string Folder { get; init; } = "";

    public int Threads { get; init; } = 1;

    public static string UsualHome => Path.Combine(
        Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify), "spatialepi");

    /// <summary>A path as it is typed: from <see cref="Folder"/>, or with ~ from the user's own.</summary>
    public string Locate(string typed) => typed is ['~', '/', .. var rest]
        ? Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), rest)
        : Path.Combine(Folder, typed);
}

/// <summary>Runs the studio in the terminal, and restores the terminal however it ends.</summary>
internal static class StudioApp
{
    private static readonly TimeSpan TickInterval = TimeSpan.FromMilliseconds(15);

    /// <param name="tell">Takes what the user must be told after the screen has gone.</param>
    public static void Run(StudioOptions options, Action<string> tell, CancellationToken cancellation)
    {
        using var shell = new Shell(options);
        try
        {
            Show(shell, cancellation);
            if (shell.Farewell is { } lines)
            {
                tell(lines);
            }
        }
        finally
        {
            if (!shell.HasQuit && shell.Workspace?.Document is { IsChanged: true } document)
            {
                tell($"The studio was stopped with unsaved changes. They are in {document.Rescue(options.Home)}.");
            }
        }
    }

    private static void Show(Shell shell, CancellationToken cancellation)
    {
        Application.MaximumIterationsPerSecond = 50;
        using var app = Application.Create().Init();
        using var window = new StudioWindow(app, shell, TerminalColours.Detect(Environment.GetEnvironmentVariable));
        var clock = Stopwatch.StartNew();
        app.AddTimeout(TickInterval, () =>
        {
            var seconds = clock.Elapsed.TotalSeconds;
            clock.Restart();
            window.Tick(seconds);
            if (shell.HasQuit || cancellation.IsCancellationRequested)
            {
                app.RequestStop();
            }

            return true;
        });
        app.Run(window);
    }
}
