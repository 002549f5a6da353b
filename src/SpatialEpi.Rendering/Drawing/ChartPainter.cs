using ScottPlot;
using ScottPlot.TickGenerators;
using SkiaSharp;
using SpatialEpi.Pictures;
using BarSeries = SpatialEpi.Pictures.BarSeries;
using Palette = SpatialEpi.Pictures.Palette;

namespace SpatialEpi.Drawing;

/// <summary>Lays out a chart and has ScottPlot draw it. Both of the plot's axes run from 0 to 1, which serves logs and dates alike.</summary>
internal static class ChartPainter
{
    private const float CategoryHeight = 26;
    private const float LongestTickLabel = 220;

    /// <summary>The height that suits a chart, alone or as a small one among others.</summary>
    public static float HeightFor(Chart chart, bool small) => chart switch
    {
        _ when chart.Series.Any(series => series is BarSeries { Horizontal: true }) && chart.Y.Categories is { } names =>
            100 + (CategoryHeight * Math.Clamp(names.Count, 2, Charts.MaxRankedBars)),
        { X.Categories: [] } => 760,
        _ => (small ? 310 : 500) + (chart.Colouring is null ? 0 : ColourBar.Height),
    };

    public static ChartFrame Draw(Sheet sheet, Chart chart, SKRect room)
    {
        var (x, y) = ChartFrame.Spans(chart);
        var yTicks = chart.Y.Ticks(y, (int)(room.Height / (chart.Y.Categories is null ? 55 : 22)));
        var left = room.Left + (chart.Y.Label == "" ? 12 : 40) + Widest(yTicks);
        var heading = new Heading(chart.Title, chart.Subtitle, room.Right - left, TextStyle.PanelTitle);
        var key = new Key(chart.Coloured().Select(item => KeyEntryOf(item.Series, item.Colour)).OfType<KeyEntry>(), room.Right - left);
        var scale = chart.Colouring?.Fit(chart.Series.SelectMany(ColouredValues));
        var plotRoom = room with { Top = room.Top + heading.Height + key.Height, Bottom = room.Bottom - (scale is null ? 0 : ColourBar.Height) };
        var frame = new ChartFrame(new SKRect(left, plotRoom.Top + 8, room.Right - 24, plotRoom.Bottom - (chart.X.Label == "" ? 26 : 50)), x, y);

        using var plot = EmbeddedFont.NewPlot();
        Style(plot, chart);
        Style(plot.Axes.Left, chart.Y, y, yTicks, frame.Box.Height);
        Style(plot.Axes.Bottom, chart.X, x, TicksThatFit(chart.X, x, frame.Box.Width), frame.Box.Width);
        var plotter = new SeriesPlotter(plot, frame, scale);
        foreach (var (series, colour) in chart.Coloured())
        {
            plotter.Add(series, colour);
        }

        Render(sheet, plot, plotRoom, frame.Box);
        new ChartOverlay(sheet, frame, scale).Draw(chart);
        heading.Draw(sheet, left, room.Top + 4);
        key.Draw(sheet, left, room.Top + heading.Height);
        if (scale is not null)
        {
            ColourBar.Draw(sheet, scale, left, plotRoom.Bottom, frame.Box.Width);
        }

        return frame;
    }

    private static IEnumerable<double> ColouredValues(Series series) => series switch
    {
        HeatSeries heat => heat.Values.Cast<double>(),
        PointSeries points => points.Values,
        _ => [],
    };

    private static KeyEntry? KeyEntryOf(Series series, Rgb colour) => series switch
    {
        LineSeries line => new(line.Label, colour, line.Dashed ? Swatch.Dashes : Swatch.Line),
        PointSeries points => new(points.Label, colour, points.Hollow ? Swatch.Ring : Swatch.Dot),
        BarSeries => new(series.Label, colour, Swatch.Block),
        BandSeries or PeriodSeries => new(series.Label, colour, Swatch.Tint),
        _ => null,
    };

    private static float Widest(IEnumerable<AxisTick> ticks) =>
        Math.Min(LongestTickLabel, ticks.Select(tick => TextStyle.Small.Width(tick.Label)).DefaultIfEmpty().Max());

    private static IReadOnlyList<AxisTick> TicksThatFit(ChartAxis axis, Interval span, float width)
    {
        var most = Math.Max(3, (int)(width / (axis.Categories is null ? 75 : 20)));
        var choices = Enumerable.Range(3, most - 2).Reverse().Select(count => axis.Ticks(span, count)).ToList();
        return choices.Find(ticks => ticks.Count * (Widest(ticks) + 12) <= width) ?? choices[^1];
    }

    private static void Style(Plot plot, Chart chart)
    {
        plot.Legend.IsVisible = false;
        plot.Axes.Color(SeriesPlotter.ToColor(Palette.Grey));
        plot.Axes.Top.FrameLineStyle.Width = plot.Axes.Right.FrameLineStyle.Width = 0;
        plot.Grid.MajorLineColor = Color.FromHex("#EAEAEA");
        plot.Grid.XAxisStyle.IsVisible = chart.X.Categories is null;
        plot.Grid.YAxisStyle.IsVisible = chart.Y.Categories is null;
    }

    private static void Style(IAxis target, ChartAxis axis, Interval span, IReadOnlyList<AxisTick> ticks, float length)
    {
        target.TickGenerator = new NumericManual(
            [.. ticks.Select(tick => Tick.Major(Math.Clamp(span.Fraction(tick.Value), 0, 1), TextStyle.Small.Shorten(tick.Label, LongestTickLabel)))]);
        target.FrameLineStyle.Width = axis.Categories is [] ? 0 : 1;
        target.Label.Text = TextStyle.Label.Shorten(axis.Label, length + 40);
        (target.Label.FontSize, target.Label.Bold) = (TextStyle.Label.Size, false);
        target.TickLabelStyle.FontSize = TextStyle.Small.Size;
        target.Label.ForeColor = target.TickLabelStyle.ForeColor = SeriesPlotter.ToColor(Palette.Ink);
    }

    private static void Render(Sheet sheet, Plot plot, SKRect room, SKRect data)
    {
        plot.Axes.SetLimits(0, 1, 0, 1);
        plot.Layout.Fixed(new PixelPadding(data.Left - room.Left, room.Right - data.Right, room.Bottom - data.Bottom, data.Top - room.Top));
        using var restore = new SKAutoCanvasRestore(sheet.Canvas);
        sheet.Canvas.ClipRect(SKRect.Inflate(room, 8, 0));
        sheet.Canvas.Translate(room.Location);
        plot.Render(sheet.Canvas, new PixelRect(0, room.Width, room.Height, 0));
    }
}
