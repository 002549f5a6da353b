using ScottPlot;
using ScottPlot.TickGenerators;
using SkiaSharp;
using SpatialEpi.Pictures;
using BarSeries = SpatialEpi.Pictures.BarSeries;
using Palette = SpatialEpi.Pictures.Palette;

namespace SpatialEpi.Drawing;

/// <summary>
/// Lays out a chart and has ScottPlot draw it. Both of the plot's axes run from 0 to 1, which serves logs and dates alike.
/// </summary>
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

    /// <summary>The room that the y axis needs, left of the data.</summary>
    public static float IndentFor(Chart chart, float height) =>
        (chart.Y.Label == "" ? 14 : 44) + Math.Min(LongestTickLabel, TickLabels.Widest(YTicks(chart, ChartFrame.Spans(chart).Y, height)));

    /// <param name="indent">At least <see cref="IndentFor"/>. Charts with the same one line up.</param>
    public static ChartFrame Draw(Sheet sheet, Chart chart, SKRect room, float indent)
    {
        var (x, y) = ChartFrame.Spans(chart);
        var left = room.Left + indent;
        var heading = new Heading(chart.Title, chart.Subtitle, room.Right - left, TextStyle.PanelTitle);
        var key = new Key(chart.Coloured().Select(KeyEntryOf).OfType<KeyEntry>(), room.Right - left);
        var scale = chart.Colouring?.Fit(chart.Series.SelectMany(ColouredValues));
        var top = room.Top + heading.Height + key.Height;
        var bottom = room.Bottom - (scale is null ? 0 : ColourBar.Height);
        var frame = new ChartFrame(new SKRect(left, top + 8, room.Right - 24, bottom - (chart.X.Label == "" ? 28 : 54)), x, y);

        using var plot = EmbeddedFont.NewPlot();
        Style(plot, chart);
        Style(plot.Axes.Left, chart.Y, y, YTicks(chart, y, room.Height), frame.Box.Height);
        Style(plot.Axes.Bottom, chart.X, x, XTicks(chart, x, frame.Box.Width), frame.Box.Width);
        var plotter = new SeriesPlotter(plot, frame, scale);
        foreach (var (series, colour) in chart.Coloured())
        {
            plotter.Add(series, colour);
        }

        Render(sheet, plot, room with { Top = top, Bottom = bottom }, frame.Box);
        new ChartOverlay(sheet, frame, scale).Draw(chart);
        heading.Draw(sheet, left, room.Top + 4);
        key.Draw(sheet, left, room.Top + heading.Height);
        if (scale is not null)
        {
            ColourBar.Draw(sheet, scale, left, bottom, frame.Box.Width);
        }

        return frame;
    }

    private static IEnumerable<double> ColouredValues(Series series) => series switch
    {
        HeatSeries heat => heat.Values.Cast<double>(),
        PointSeries points => points.Values,
        _ => [],
    };

    private static KeyEntry? KeyEntryOf((Series Series, Rgb Colour) item) => item.Series switch
    {
        LineSeries line => new(line.Label, item.Colour, line.Dashed ? Swatch.Dashes : Swatch.Line),
        PointSeries points => new(points.Label, item.Colour, points.Hollow ? Swatch.Ring : Swatch.Dot),
        BarSeries => new(item.Series.Label, item.Colour, Swatch.Block),
        BandSeries or PeriodSeries => new(item.Series.Label, item.Colour, Swatch.Tint),
        _ => null,
    };

    private static IReadOnlyList<AxisTick> XTicks(Chart chart, Interval span, float width) =>
        TickLabels.ThatFit(count => chart.X.Ticks(span, count), width, spacing: chart.X.Categories is null ? 85 : 20);

    private static IReadOnlyList<AxisTick> YTicks(Chart chart, Interval span, float height) =>
        chart.Y.Ticks(span, (int)(height / (chart.Y.Categories is null ? 58 : 22)));

    private static void Style(Plot plot, Chart chart)
    {
        plot.Legend.IsVisible = plot.RenderManager.ClearCanvasBeforeEachRender = false;
        (plot.Axes.Left.TickLabelStyle.OffsetY, plot.Axes.Bottom.TickLabelStyle.OffsetY) = (1.5f, 3);
        (plot.Axes.Left.Label.OffsetX, plot.Axes.Bottom.Label.OffsetY) = (-6, 6);
        plot.Axes.Color(SeriesPlotter.ToColor(Palette.Grey));
        plot.Axes.Top.FrameLineStyle.Width = plot.Axes.Right.FrameLineStyle.Width = 0;
        plot.Grid.MajorLineColor = Color.FromHex("#EAEAEA");
        plot.Grid.XAxisStyle.IsVisible = chart.X.Categories is null;
        plot.Grid.YAxisStyle.IsVisible = chart.Y.Categories is null;
    }

    private static void Style(IAxis target, ChartAxis axis, Interval span, IReadOnlyList<AxisTick> ticks, float length)
    {
        target.TickGenerator = new NumericManual(
            [.. ticks.Select(tick => Math.Clamp(span.Fraction(tick.Value), 0, 1))],
            [.. ticks.Select(tick => TextStyle.Small.Shorten(tick.Label, LongestTickLabel))]);
        target.FrameLineStyle.Width = axis.Categories is [] ? 0 : 1;
        target.Label.Text = TextStyle.Label.Shorten(axis.Label, length + 40);
        (target.Label.FontSize, target.Label.Bold) = (TextStyle.Label.Size, false);
        target.TickLabelStyle.FontSize = TextStyle.Small.Size;
        target.Label.ForeColor = target.TickLabelStyle.ForeColor = SeriesPlotter.ToColor(Palette.Ink);
    }

    private static void Render(Sheet sheet, Plot plot, SKRect room, SKRect data)
    {
        plot.Axes.SetLimits(0, 1, 0, 1);
        plot.Layout.Fixed(
            new PixelPadding(data.Left - room.Left, room.Right - data.Right, room.Bottom - data.Bottom, data.Top - room.Top));
        using var restore = new SKAutoCanvasRestore(sheet.Canvas);
        sheet.Canvas.Translate(room.Location);
        plot.Render(sheet.Canvas, new PixelRect(0, room.Width, room.Height, 0));
    }
}
