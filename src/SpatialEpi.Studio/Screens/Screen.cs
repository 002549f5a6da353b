namespace SpatialEpi.Studio;

/// <summary>A thing that keys do. The status bar, the help and the keyboard all go by these, so they cannot disagree.</summary>
/// <param name="Keys">Names of keys with spaces between, such as "Left Right".</param>
/// <param name="Hint">A word for the status bar; empty leaves it to the help.</param>
/// <param name="Act">Told which of the keys was pressed, from 0.</param>
internal sealed record Shortcut(string Keys, string Hint, string Help, Action<int> Act)
{
    public Shortcut(string keys, string hint, string help, Action act)
        : this(keys, hint, help, _ => act())
    {
    }

    /// <summary>The keys as people write them.</summary>
    public string Label => Keys.Replace("Left Right Up Down", "←→↑↓").Replace("Left Right", "←→").Replace("Up Down", "↑↓")
        .Replace("Shift+Left Shift+Right Shift+Up Shift+Down", "Shift+←→↑↓").Replace("PageUp PageDown", "PgUp PgDn")
        .Replace("0 1 2 3 4 5 6 7 8 9", "0–9").Replace(' ', '/');

    public static string NameOf(Key key) =>
        key is { IsCtrl: false, IsAlt: false, AsGrapheme: [> ' ' and < '\u007F'] } ? key.AsGrapheme : key.ToString().Replace("Cursor", "");
}

/// <summary>A page or a dialog. It keeps its state and draws all of it afresh when asked.</summary>
internal abstract class Screen
{
    /// <summary>Of two with one key, the first wins.</summary>
    public abstract IEnumerable<Shortcut> Shortcuts { get; }

    /// <summary>The work whose progress the status line shows.</summary>
    public virtual Job? Job => null;

    /// <summary>For the status line, when there is no news.</summary>
    public virtual (string Text, Style Style) Status => ("", Theme.Dim);

    /// <summary>Takes the keys that no shortcut does, when text is being typed.</summary>
    public virtual LineEditor? Editor => null;

    public abstract void Draw(Canvas canvas);

    /// <returns>Whether what is shown has changed.</returns>
    public virtual bool Tick(double seconds) => false;
}

/// <summary>A box over the page, which Esc closes.</summary>
internal abstract class Dialog(Shell shell) : Screen
{
    protected Shell Shell => shell;

    protected Shortcut Escape => new("Esc", "Back", "Close this", () => shell.Close(this));
}
