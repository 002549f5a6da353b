using System.Diagnostics;
using System.Drawing;
using System.Text.RegularExpressions;
using SpatialEpi.Studio;
using Terminal.Gui.App;
using Terminal.Gui.Drivers;
using Terminal.Gui.Input;
using Terminal.Gui.Testing;
using Terminal.Gui.Time;

namespace SpatialEpi.Tests.Studio;

/// <summary>A user at the studio, without a terminal. Keys go in through Terminal.Gui, and time passes only when it is told to.</summary>
internal sealed class Sitting : IDisposable
{
    /// <summary>Terminal.Gui has static state, so its tests take turns.</summary>
    public const string Collection = "Studio";

    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private readonly IApplication app = Application.Create(new VirtualTimeProvider()).Init(DriverRegistry.Names.ANSI);
    private readonly StudioWindow window;
    private readonly SessionToken session;

    /// <param name="file">In the scratch folder.</param>
    public Sitting(Scratch scratch, string? file = null, ColourDepth depth = ColourDepth.Full)
    {
        Shell = new Shell(
            new StudioOptions(scratch.PathOf("home")) { Folder = scratch.Folder, File = file is null ? null : scratch.PathOf(file) });
        app.Driver!.SetScreenSize(80, 24);
        window = new StudioWindow(app, Shell, depth);
        session = app.Begin(window)!;
        Settle();
    }

    public Shell Shell { get; }

    public Document Document => Shell.Workspace!.Document;

    public string[] Rows => [.. Enumerable.Range(0, app.Driver!.Rows).Select(row =>
        string.Concat(Enumerable.Range(0, app.Driver.Cols).Select(column => app.Driver.Contents![row, column].Grapheme)))];

    public string Screen => string.Join('\n', Rows);

    /// <summary>Opens a scenario with this text.</summary>
    public static Sitting With(Scratch scratch, string toml, ColourDepth depth = ColourDepth.Full) =>
        new(scratch, Path.GetFileName(scratch.Write("town.toml", toml)), depth);

    /// <summary>Presses keys by name, such as "Ctrl+S Enter x", and waits for the work that each starts.</summary>
    public Sitting Press(string keys)
    {
        foreach (var name in keys.Split(' '))
        {
            Hit(name).Settle();
        }

        return this;
    }

    /// <summary>Presses one key, and does not wait.</summary>
    public Sitting Hit(string name)
    {
        app.InjectKey(name is [var letter] ? new Key(letter) : new Key(Regex.Replace(name, @"\b(Left|Right|Up|Down)$", "Cursor$1")));
        return Wait(0);
    }

    public Sitting Type(string text) => text.Aggregate(this, (sitting, letter) => sitting.Hit($"{letter}"));

    public Sitting Click(int x, int y)
    {
        app.InjectSequence(InputInjectionExtensions.LeftButtonClick(new Point(x, y)));
        return Settle();
    }

    public Sitting Resize(int width, int height)
    {
        app.Driver!.SetScreenSize(width, height);
        return Wait(0);
    }

    public Sitting Wait(double seconds)
    {
        window.Tick(seconds);
        app.LayoutAndDraw();
        Assert.DoesNotContain("cannot be drawn", Screen, StringComparison.Ordinal);
        return this;
    }

    public Sitting Settle() => Until(() => !Shell.IsBusy);

    public Sitting Until(Func<bool> done)
    {
        var clock = Stopwatch.StartNew();

        // One tick takes in what has finished, and the next starts what follows from it.
        for (Wait(0).Wait(0); !done(); Wait(0).Wait(0))
        {
            Assert.True(clock.Elapsed < Patience, Screen);
            Thread.Sleep(10);
        }

        return this;
    }

    public Sitting Sees(params string[] texts)
    {
        Assert.All(texts, text => Assert.True(Screen.Contains(text, StringComparison.Ordinal), $"No \"{text}\" in\n{Screen}"));
        return this;
    }

    /// <summary>The number that the first group of a pattern finds on the screen.</summary>
    public double Reads(string pattern)
    {
        var match = Regex.Match(Screen, pattern);
        Assert.True(match.Success, $"No {pattern} in\n{Screen}");
        return double.Parse(match.Groups[1].Value);
    }

    /// <summary>The sum of red, green and blue behind each cell of a row.</summary>
    public int[] Brightness(int row) => [.. Enumerable.Range(0, app.Driver!.Cols)
        .Select(column => app.Driver.Contents![row, column].Attribute!.Value.Background).Select(colour => colour.R + colour.G + colour.B)];

    public void Dispose()
    {
        app.End(session);
        window.Dispose();
        app.Dispose();
        Shell.Dispose();
    }
}
