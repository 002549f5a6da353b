namespace SpatialEpi.Studio;

/// <summary>Which part of something long is in sight.</summary>
internal sealed class Scroller
{
    private int page = 1;

    public int First { get; private set; }

    public Shortcut Lines => new("Up Down", "Scroll", "Scroll by a line", key => First += (2 * key) - 1);

    public Shortcut Pages => new("PageUp PageDown", "", "Scroll the text by a page", key => First += ((2 * key) - 1) * page);

    /// <summary>Draws text, leaving the last column for the marks that say there is more.</summary>
    public void Draw(Canvas canvas, Func<Prose, Prose> write)
    {
        var prose = write(new Prose(canvas.Width - 1));
        Fit(canvas, prose.Count);
        prose.Draw(canvas.Part(0, 0, canvas.Width - 1, canvas.Height), First);
        canvas.OnTouch(touch => First += touch.Gesture switch { Gesture.WheelUp => -3, Gesture.WheelDown => 3, _ => 0 });
    }

    /// <summary>Settles the first of so many rows, and marks the ends beyond which there are more.</summary>
    /// <param name="keep">A row that must be in sight.</param>
    public void Fit(Canvas canvas, int rows, int? keep = null)
    {
        page = Math.Max(canvas.Height - 1, 1);
        First = keep is { } row ? Math.Max(Math.Min(First, row - 1), row - canvas.Height + 1) : First;
        First = Math.Max(Math.Min(First, rows - canvas.Height), 0);
        canvas.WriteRight(0, First > 0 ? "▲" : "", Theme.Dim);
        canvas.WriteRight(canvas.Height - 1, First + canvas.Height < rows ? "▼" : "", Theme.Dim);
    }
}
