namespace SpatialEpi.Studio;

/// <summary>The legend of a colour scale, on one row.</summary>
internal static class ColourKey
{
    private const int LongestRamp = 32, ShortestRamp = 8;

    public static void Draw(Canvas row, ColourScale scale)
    {
        var (low, high) = (NumberLabel.Of(scale.Span.Min, 2) + " ", " " + NumberLabel.Of(scale.Span.Max, 2));
        var label = $" {scale.Label}{(scale.Span.Log ? ", log" : "")}";
        var length = Math.Clamp(row.Width - Canvas.WidthOf(low + high + label), ShortestRamp, LongestRamp);
        var x = row.Write(0, 0, low, Theme.Text);
        for (var step = 0; step < length; step++)
        {
            Swatch(row, x + step, 0, scale.Map, step / (length - 1.0));
        }

        row.Write(row.Write(x + length, 0, high, Theme.Text), 0, label, Theme.Dim);
    }

    /// <summary>Fills a cell with a colour of a ramp, or with its shade.</summary>
    public static void Swatch(Canvas canvas, int x, int y, ColourMap map, double fraction)
    {
        var plain = canvas.Depth == ColourDepth.None;
        canvas.Put(x, y, plain ? Theme.Shade(fraction) : " ", plain ? Theme.Text : new Style(Theme.Ground, Theme.Ramp(map, fraction)));
    }
}
