namespace SpatialEpi.Studio;

/// <summary>Text to read, which scrolls.</summary>
internal sealed class Message(Shell shell, string title, Func<Prose, Prose> write) : Dialog(shell)
{
    private const int Widest = 110;

    private readonly Scroller scroller = new();

    public override IEnumerable<Shortcut> Shortcuts => [Escape, Escape with { Keys = "Enter", Hint = "" }, scroller.Lines, scroller.Pages];

    public override void Draw(Canvas canvas)
    {
        var width = Math.Min(canvas.Width - 4, Widest);
        scroller.Draw(canvas.Box(title, width, write(new Prose(width - 1)).Count), write);
    }
}
