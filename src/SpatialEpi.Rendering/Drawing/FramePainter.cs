using SkiaSharp;
using SpatialEpi.Animations;
using SpatialEpi.Pictures;

namespace SpatialEpi.Drawing;

/// <summary>Draws any moment of an animation on one sheet. All but the fields, the clock and the cursor is drawn once.</summary>
internal sealed class FramePainter : IDisposable
{
    private const float Width = 1040;
    private const float ClockWidth = 270;
    private const float Gap = 24;

    private static readonly TextStyle Clock = new(18, Palette.Ink);

    private readonly Animation animation;
    private readonly Sheet overlay;
    private readonly FieldPainter[] fields;
    private readonly ChartFrame? chart;
    private readonly float right;

    public FramePainter(Animation animation)
    {
        this.animation = animation;
        Scale = animation.Colouring.Fit(animation.Panels.SelectMany(panel => panel.Store.Frames).Select(frame => frame.Field));
        var (maps, curves) = Arrange();
        var content = new SKSize(Math.Max(Math.Max(maps.Size.Width, curves.Right), 720), Math.Max(maps.Size.Height, curves.Bottom));
        (overlay, var origin) = Painter.Page(animation.Title, animation.Subtitle, content, content.Width - ClockWidth, zoom: 1);
        fields = maps.DrawOverlay(overlay, origin + new SKPoint(curves.Left > 0 ? 0 : (content.Width - maps.Size.Width) / 2, 0));
        curves.Offset(origin);
        chart = animation.Curves is { } plot ? ChartPainter.Draw(overlay, plot, curves, ChartPainter.IndentFor(plot, curves.Height)) : null;
        right = origin.X + content.Width;
        Sheet = overlay.Blank();
    }

    public ColourScale Scale { get; }

    /// <summary>Holds the frame drawn last.</summary>
    public Sheet Sheet { get; }

    public void Draw(double time)
    {
        Sheet.Canvas.Clear(SKColors.White);
        foreach (var (painter, panel) in fields.Zip(animation.Panels))
        {
            painter.Paint(Sheet, panel.Store.Nearest(time)?.Field);
        }

        Sheet.Cover(overlay);
        Sheet.Text(NumberLabel.Time(animation.Timeline, time), right, Sheet.Margin + (TextStyle.Title.Size / 2), Clock, SKTextAlign.Right);
        if (chart is not null && chart.X.Fraction(time) is > -1e-9 and < 1 + 1e-9)
        {
            DrawCursor(chart, time);
        }
    }

    public void Dispose()
    {
        overlay.Dispose();
        Sheet.Dispose();
    }

    /// <summary>The curves stand beside maps that are tall, and below maps that are wide.</summary>
    private (MapBlock Maps, SKRect Curves) Arrange()
    {
        MapPanel[] panels = [.. animation.Panels.Select(panel => panel.Panel)];
        var maps = new MapBlock(panels, Scale, new SKSize(Width, 480));
        if (animation.Curves is null)
        {
            return (maps, SKRect.Empty);
        }

        if (maps.Size.Width > 0.66f * Width)
        {
            return (maps, SKRect.Create(0, maps.Size.Height + 6, maps.Size.Width, 230));
        }

        var (left, height) = (maps.Size.Width + Gap, Math.Clamp(maps.Size.Height, 230, 400));
        return (maps, SKRect.Create(left, Math.Max(0, maps.Size.Height - height) / 3, Math.Max(440, Width - left), height));
    }

    private void DrawCursor(ChartFrame frame, double time)
    {
        var x = frame.ToSheet(time, 0).X;
        Sheet.Line(new(x, frame.Box.Top), new(x, frame.Box.Bottom), Palette.Ink, 1.2f);
        foreach (var (series, colour) in animation.Curves!.Coloured())
        {
            if (series is LineSeries { Faint: false } line && frame.ToSheet(time, ValueAt(line, time)) is var point
                && point.Y >= frame.Box.Top && point.Y <= frame.Box.Bottom)
            {
                Sheet.Dot(point, 4.5f, colour);
            }
        }
    }

    /// <summary>Interpolates a curve; NaN outside it.</summary>
    private static double ValueAt(LineSeries line, double time)
    {
        var next = line.X.TakeWhile(x => x < time).Count();
        if (next == line.X.Count || (next == 0 && line.X[0] > time))
        {
            return double.NaN;
        }

        var last = next - 1;
        return next == 0 ? line.Y[0] : double.Lerp(line.Y[last], line.Y[next], (time - line.X[last]) / (line.X[next] - line.X[last]));
    }
}
