using ScottPlot;
using SpatialEpi.Pictures;
using BarSeries = SpatialEpi.Pictures.BarSeries;
using Palette = SpatialEpi.Pictures.Palette;

namespace SpatialEpi.Drawing;

/// <summary>Adds series to a plot whose axes run from 0 to 1.</summary>
internal sealed class SeriesPlotter(Plot plot, ChartFrame frame, ColourScale? scale)
{
    public static Color ToColor(Rgb colour) => new(colour.R, colour.G, colour.B);

    public void Add(Series series, Rgb colour)
    {
        var color = ToColor(colour);
        switch (series)
        {
            case LineSeries line:
                var (ink, width) = line.Faint ? (color.WithAlpha(0.4), 1) : (color, 2.2f);
                AddLine(Thinned([.. line.X.Zip(line.Y, Place)]), ink, width, line.Dashed);
                break;
            case ReferenceLine line:
                var at = Place(line.Value, line.Value);
                AddLine(line.Vertical ? [new(at.X, 0), new(at.X, 1)] : [new(0, at.Y), new(1, at.Y)], color, 1.3f, dashed: true);
                break;
            case PointSeries points:
                AddPoints(points, color);
                break;
            case BandSeries band:
                AddArea([.. band.X.Zip(band.Low, Place), .. band.X.Zip(band.High, Place).Reverse()], color.WithAlpha(0.22));
                break;
            case PeriodSeries period:
                var (from, to) = (Math.Clamp(frame.X.Fraction(period.From), 0, 1), Math.Clamp(frame.X.Fraction(period.To), 0, 1));
                AddArea([new(from, 0), new(to, 0), new(to, 1), new(from, 1)], color.WithAlpha(0.14));
                break;
            case BarSeries bars:
                AddBars(bars, color);
                break;
            case ArrowSeries arrows:
                AddLine([.. arrows.Arrows.SelectMany(Arrow)], color.WithAlpha(0.6), 1, dashed: false);
                break;
            case HeatSeries heat:
                AddCells(heat.Values);
                break;
        }
    }

    private static bool IsDrawable(Coordinates point) => double.IsFinite(point.X + point.Y);

    private Coordinates Place(double x, double y) => new(ChartFrame.Place(frame.X, x), ChartFrame.Place(frame.Y, y));

    /// <summary>Drops vertices within half a point of the last one kept. They cost time, and Skia's dashes go astray among them.</summary>
    private Coordinates[] Thinned(Coordinates[] points)
    {
        var kept = new List<Coordinates>(points.Take(1));
        foreach (var point in points.Skip(1))
        {
            if (double.Hypot((point.X - kept[^1].X) * frame.Box.Width, (point.Y - kept[^1].Y) * frame.Box.Height) is not < 0.5)
            {
                kept.Add(point);
            }
        }

        return [.. kept];
    }

    private void AddLine(Coordinates[] points, Color color, float width, bool dashed)
    {
        var line = plot.Add.ScatterLine(points, color);
        (line.LineWidth, line.LinePattern) = (width, dashed ? new LinePattern([7, 6], 0, "Dashes") : LinePattern.Solid);
    }

    private void AddArea(Coordinates[] outline, Color color)
    {
        if (outline.Any(IsDrawable))
        {
            var area = plot.Add.Polygon([.. outline.Where(IsDrawable)]);
            (area.FillColor, area.LineWidth) = (color, 0);
        }
    }

    private void AddPoints(PointSeries series, Color color)
    {
        var size = Math.Clamp(110 / MathF.Sqrt(series.X.Count), 1.6f, series.X.Count < 10 ? 10 : 7);
        var coloured = scale is not null && series.Values.Count > 0;
        var points = series.X.Zip(series.Y, Place)
            .Select((point, index) => (Point: point, Color: coloured ? ToColor(scale!.ColourOf(series.Values[index])) : color));
        foreach (var group in points.Where(point => IsDrawable(point.Point)).GroupBy(point => point.Color, point => point.Point))
        {
            var shape = series.Hollow ? MarkerShape.OpenCircle : MarkerShape.FilledCircle;
            var style = plot.Add.Markers(group.ToArray(), shape, coloured ? size + 2 : size, group.Key).MarkerStyle;
            style.LineWidth = series.Hollow ? 1.5f : 0;
            (style.OutlineWidth, style.OutlineColor) = (coloured ? 0.6f : 0, ToColor(Palette.Grey));
        }
    }

    private void AddBars(BarSeries series, Color color)
    {
        var half = series.Width / 2;
        AddBoxes(series.Positions.Zip(series.Values, (at, value) => series.Horizontal
            ? (Place(0, at - half), Place(value, at + half), color)
            : (Place(at - half, 0), Place(at + half, value), color)));
    }

    private void AddCells(double[,] values) => AddBoxes(
        from x in Enumerable.Range(0, values.GetLength(0))
        from y in Enumerable.Range(0, values.GetLength(1))
        select (Place(x - 0.5, y - 0.5), Place(x + 0.5, y + 0.5), ToColor(scale?.ColourOf(values[x, y]) ?? Palette.NoValue)));

    /// <summary>Without smoothing, so that no seam shows between neighbours.</summary>
    private void AddBoxes(IEnumerable<(Coordinates From, Coordinates To, Color Color)> boxes) =>
        plot.Add.Bars(boxes.Where(box => IsDrawable(box.From) && IsDrawable(box.To)).Select(box => new Bar
        {
            Position = (box.From.X + box.To.X) / 2,
            Size = Math.Abs(box.To.X - box.From.X),
            ValueBase = box.From.Y,
            Value = box.To.Y,
            FillStyle = new FillStyle { Color = box.Color, AntiAlias = false },
            LineWidth = 0,
        }).ToList());

    /// <summary>
    /// A shaft and a head, each followed by a break. The direction is the one seen on the sheet, whatever the axes' units.
    /// </summary>
    private IEnumerable<Coordinates> Arrow((double X, double Y, double Dx, double Dy) arrow)
    {
        static double Slope(Interval span, double at) => span.Log ? 1 / (at * Math.Log(span.Max / span.Min)) : 1 / (span.Max - span.Min);

        var (width, height) = (frame.Box.Width, frame.Box.Height);
        var angle = Math.Atan2(arrow.Dy * Slope(frame.Y, arrow.Y) * height, arrow.Dx * Slope(frame.X, arrow.X) * width);
        Coordinates Step(Coordinates from, double turn, double points) =>
            new(from.X + (points * Math.Cos(angle + turn) / width), from.Y + (points * Math.Sin(angle + turn) / height));

        var tip = Step(Place(arrow.X, arrow.Y), 0, 8);
        return arrow is { Dx: 0, Dy: 0 }
            ? []
            : [Step(tip, 0, -16), tip, Coordinates.NaN, Step(tip, 0.45, -6), tip, Step(tip, -0.45, -6), Coordinates.NaN];
    }
}
