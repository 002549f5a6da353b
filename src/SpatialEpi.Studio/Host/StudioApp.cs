using System.Diagnostics;
using System.Runtime.InteropServices;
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
        Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify),
        "spatialepi");

    /// <summary>A path as it is typed: from <see cref="Folder"/>, or with ~ from the user's own.</summary>
    public string Locate(string typed) => typed is ['~', '/', .. var rest]
        ? Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), rest)
        : Path.Combine(Folder, typed);
}

/// <summary>Runs the studio in the terminal, and restores the terminal however it ends.</summary>
internal static class StudioApp
{
    private const int IterationsPerSecond = 50;

    private static readonly TimeSpan TickInterval = TimeSpan.FromMilliseconds(15);

    /// <param name="tell">Takes what the user must be told after the screen has gone.</param>
    public static void Run(StudioOptions options, Action<string> tell, CancellationToken cancellation)
    {
        var hasHungUp = false;
        using var hangUp = PosixSignalRegistration.Create(PosixSignal.SIGHUP, signal => signal.Cancel = hasHungUp = true);
        using var shell = new Shell(options);
        Application.MaximumIterationsPerSecond = IterationsPerSecond;
        var app = Application.Create().Init();
        try
        {
            Show(app, shell, () => shell.HasQuit || hasHungUp || cancellation.IsCancellationRequested);
        }
        finally
        {
            // A terminal that has gone needs no restoring, and Terminal.Gui would wait for it for ever.
            var rescued = shell.RescueUnsavedWork();
            if (!hasHungUp)
            {
                app.Dispose();
                if ((rescued ?? shell.Farewell) is { } text)
                {
                    tell(text);
                }
            }
        }
    }

    private static void Show(IApplication app, Shell shell, Func<bool> isOver)
    {
        using var window = new StudioWindow(app, shell, TerminalColours.Detect(Environment.GetEnvironmentVariable));
        var clock = Stopwatch.StartNew();
        app.AddTimeout(TickInterval, () =>
        {
            var seconds = clock.Elapsed.TotalSeconds;
            clock.Restart();
            window.Tick(seconds);
            if (isOver())
            {
                app.RequestStop();
            }

            return true;
        });
        app.Run(window);
    }
}
