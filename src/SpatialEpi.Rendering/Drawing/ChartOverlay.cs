using SkiaSharp;
using SpatialEpi.Pictures;

namespace SpatialEpi.Drawing;

/// <summary>Writes the text that belongs among a chart's data: names of points, lines and bars, and numbers in cells.</summary>
internal sealed class ChartOverlay(Sheet sheet, ChartFrame frame, ColourScale? scale)
{
    private readonly Annotations labels = new(sheet, SKRect.Inflate(frame.Box, 2, 8));

    public void Draw(Chart chart)
    {
        foreach (var series in chart.Series)
        {
            switch (series)
            {
                case PointSeries points:
                    LabelPoints(points);
                    break;
                case ReferenceLine line:
                    LabelLine(line);
                    break;
                case BarSeries { Horizontal: true } bars:
                    LabelBars(bars);
                    break;
                case HeatSeries heat when scale is not null:
                    LabelCells(heat.Values, scale);
                    break;
            }
        }
    }

    private void LabelPoints(PointSeries points)
    {
        foreach (var (name, x, y) in points.Names.Zip(points.X, points.Y))
        {
            labels.Beside(name, frame.ToSheet(x, y));
        }
    }

    private void LabelLine(ReferenceLine line)
    {
        var at = frame.ToSheet(line.Value, line.Value);
        labels.Beside(line.Label, Enumerable.Range(0, 8).Select(attempt =>
            line.Vertical ? new SKPoint(at.X, frame.Box.Top + 18 + (16 * attempt)) : new SKPoint(frame.Box.Right - (60 * attempt), at.Y)));
    }

    private void LabelBars(BarSeries bars)
    {
        foreach (var (name, position, value) in bars.Names.Zip(bars.Positions, bars.Values).Where(bar => double.IsFinite(bar.Third)))
        {
            var end = frame.ToSheet(value, position);
            sheet.Text(name, end.X + (value < 0 ? -6 : 6), end.Y, TextStyle.Small, value < 0 ? SKTextAlign.Right : SKTextAlign.Left);
        }
    }

    private void LabelCells(double[,] values, ColourScale colours)
    {
        var (columns, rows) = (values.GetLength(0), values.GetLength(1));
        if (frame.Box.Width / columns < 66 || frame.Box.Height / rows < 20)
        {
            return;
        }

        for (var cell = 0; cell < values.Length; cell++)
        {
            var (x, y) = Math.DivRem(cell, rows);
            var (centre, colour) = (frame.ToSheet(x, y), colours.ColourOf(values[x, y]));
            var dark = (0.3 * colour.R) + (0.59 * colour.G) + (0.11 * colour.B) < 135;
            var style = TextStyle.Small with { Colour = dark ? Palette.White : Palette.Ink };
            sheet.Text(NumberLabel.Of(values[x, y]), centre.X, centre.Y, style, SKTextAlign.Center);
        }
    }
}
