using SkiaSharp;
using SpatialEpi.Pictures;

namespace SpatialEpi.Drawing;

/// <summary>Turns a description into a PNG file, whose size follows from what it shows.</summary>
internal static class Painter
{
    private const float Zoom = 1.5f;
    private const float Width = 960;

    public static byte[] Png(Picture picture) => picture switch
    {
        MapPicture map => Draw(map),
        ChartGrid grid => Draw(grid),
        Chart chart => Draw(new ChartGrid(chart.Title, [chart with { Title = "", Subtitle = "" }]) { Subtitle = chart.Subtitle }),
        _ => throw new ArgumentException($"Unknown kind of picture: {picture.GetType().Name}.", nameof(picture)),
    };

    /// <summary>A white sheet with a heading, and room below for content of a size.</summary>
    /// <param name="headingWidth">How much of the content's width the heading may take.</param>
    /// <returns>The sheet, and the top left of that room.</returns>
    public static (Sheet Sheet, SKPoint Origin) Page(string title, string subtitle, SKSize content, float headingWidth, float zoom)
    {
        var heading = new Heading(title, subtitle, headingWidth, TextStyle.Title);
        var origin = new SKPoint(Sheet.Margin, Sheet.Margin + Math.Max(heading.Height, TextStyle.Title.LineHeight));
        var sheet = new Sheet(new SKSize(origin.X + content.Width + Sheet.Margin, origin.Y + content.Height + (Sheet.Margin / 2)), zoom);
        sheet.Canvas.Clear(SKColors.White);
        heading.Draw(sheet, Sheet.Margin, Sheet.Margin);
        return (sheet, origin);
    }

    private static byte[] Draw(MapPicture map)
    {
        var scale = map.Colouring?.Fit(map.Panels.Select(panel => panel.Field).OfType<MapField>());
        var block = new MapBlock(map.Panels, scale, new SKSize(map.Panels.Count > 1 ? 1.2f * Width : Width, 720));
        var (overlay, origin) = Page(map.Title, map.Subtitle, block.Size, block.Size.Width, Zoom);
        using (overlay)
        {
            using var sheet = overlay.Blank();
            foreach (var (painter, panel) in block.DrawOverlay(overlay, origin).Zip(map.Panels))
            {
                painter.Paint(sheet, panel.Field);
            }

            sheet.Cover(overlay);
            return sheet.ToPng();
        }
    }

    private static byte[] Draw(ChartGrid grid)
    {
        const float Gap = 16;
        var rows = Math.Max(1, (grid.Charts.Count + grid.Columns - 1) / grid.Columns);
        var height = grid.Charts.Select(chart => ChartPainter.HeightFor(chart, small: grid.Charts.Count > 1)).DefaultIfEmpty().Max();
        var pitch = new SKSize((Width + Gap) / grid.Columns, height + Gap);
        var indents = grid.Charts.Index().GroupBy(item => item.Index % grid.Columns, item => ChartPainter.IndentFor(item.Item, height))
            .Select(column => column.Max()).ToList();
        var (sheet, origin) = Page(grid.Title, grid.Subtitle, new SKSize(Width, (rows * pitch.Height) - Gap), Width, Zoom);
        using (sheet)
        {
            foreach (var (index, chart) in grid.Charts.Index())
            {
                var (row, column) = Math.DivRem(index, grid.Columns);
                var corner = origin + new SKPoint(column * pitch.Width, row * pitch.Height);
                ChartPainter.Draw(sheet, chart, SKRect.Create(corner, new SKSize(pitch.Width - Gap, height)), indents[column]);
            }

            return sheet.ToPng();
        }
    }
}
