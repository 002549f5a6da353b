using SkiaSharp;
using SpatialEpi.Pictures;

namespace SpatialEpi.Drawing;

/// <summary>The box that holds a chart's data, and the spans of its axes.</summary>
internal sealed record ChartFrame(SKRect Box, Interval X, Interval Y)
{
    /// <summary>The span of the data on each axis, with a margin where they would otherwise touch the edge.</summary>
    public static (Interval X, Interval Y) Spans(Chart chart)
    {
        var heat = chart.Series.Any(series => series is HeatSeries);
        var loose = chart.Series.Any(series => series is PointSeries or BarSeries or ArrowSeries);
        return (
            Span(chart.X, chart.Series.SelectMany(series => series.Extent().X), loose && !heat ? 0.025 : 0),
            Span(chart.Y, chart.Series.SelectMany(series => series.Extent().Y), heat ? 0 : chart.Y.Categories is null ? 0.05 : 0.02));
    }

    /// <summary>A fraction of an axis, kept near enough to draw: 0 on a log axis is far below the edge, not infinitely so.</summary>
    public static double Place(Interval span, double value) => double.IsFinite(value) ? Math.Clamp(span.Fraction(value), -100, 100) : double.NaN;

    public SKPoint ToSheet(double x, double y) => new(Box.Left + (float)(Place(X, x) * Box.Width), Box.Bottom - (float)(Place(Y, y) * Box.Height));

    private static Interval Span(ChartAxis axis, IEnumerable<double> values, double margin)
    {
        var span = Interval.Around(values, axis.Log, axis.Min, axis.Max);
        if (axis is { Log: true, Min: null })
        {
            // An epidemic's tail can fall through hundreds of decades, which would flatten the rest.
            span = span with { Min = Math.Max(span.Min, span.Max * 1e-16) };
        }

        // Amounts that come near 0 are shown from 0.
        var fromZero = !axis.Log && axis.Min is null && margin > 0 && span.Min >= 0 && span.At(-margin) < 0;
        return span with { Min = fromZero ? 0 : axis.Min is null ? span.At(-margin) : span.Min, Max = axis.Max is null ? span.At(1 + margin) : span.Max };
    }
}
