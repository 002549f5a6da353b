using NetTopologySuite.Geometries;
using SkiaSharp;
using SpatialEpi.Pictures;

namespace SpatialEpi.Drawing;

/// <summary>Draws what lies over one panel's field: borders, the coast, contours, marks and labels.</summary>
internal sealed class MapOverlay(Sheet sheet, MapPanel panel, MapView view)
{
    /// <summary>Zones smaller than this, in square points, get no label.</summary>
    private const double SmallestLabelledZone = 250;

    /// <summary>More labels than this would hide the map, so none is drawn.</summary>
    private const int MaxZoneLabels = 100;

    private readonly Annotations labels = new(sheet, SKRect.Inflate(view.Box, 9, 7));

    public void Draw(Func<MapMark, Rgb> colourOf)
    {
        using var land = view.Path(panel.Region.Outline);
        using var eraser = new SKPaint { BlendMode = SKBlendMode.Clear, IsAntialias = true };
        sheet.Canvas.DrawPath(land, eraser);
        DrawBorders();
        sheet.Stroke(land, Palette.Ink, 1 / sheet.Zoom, 0.9);
        var contourLabels = DrawContours(land);
        foreach (var mark in panel.Marks.OrderByDescending(mark => mark.Shape.Dimension))
        {
            DrawMark(mark, colourOf(mark), land);
        }

        foreach (var (name, point) in panel.Marks.SelectMany(mark => mark.Names.Zip(mark.Shape.Coordinates)))
        {
            labels.Beside(name, view.ToSheet(point));
        }

        contourLabels.ForEach(contour => labels.Centre(contour.Text, contour.Places));
        LabelZones();
    }

    /// <summary>A dark line in a pale one shows on any colour. Borders fade as zones grow many, or they would hide the field.</summary>
    private void DrawBorders()
    {
        var zones = panel.Region.Zones;
        var opacity = Math.Clamp(3 / Math.Sqrt(zones.Count), 0.06, 0.3);
        foreach (var zone in zones.Count > 1 ? zones : [])
        {
            using var border = view.Path(zone.Shape);
            sheet.Stroke(border, Palette.White, 1.6f, 0.8 * opacity);
            sheet.Stroke(border, Palette.Ink, 1 / sheet.Zoom, opacity);
        }
    }

    private List<(string Text, IEnumerable<SKPoint> Places)> DrawContours(SKPath land)
    {
        var labelled = new List<(string, IEnumerable<SKPoint>)>();
        if (panel.Contours.Count == 0 || panel.Field?.Lattice is null)
        {
            return labelled;
        }

        var field = Contours.Extended(panel.Field);
        using var restore = new SKAutoCanvasRestore(sheet.Canvas);
        using var rim = Sheet.Pen(Palette.Ink, 2.6f, 0.45);
        using var pen = Sheet.Pen(Palette.White, 1.2f);
        rim.StrokeCap = SKStrokeCap.Butt;
        sheet.Canvas.ClipPath(land, antialias: true);
        foreach (var (level, text) in panel.Contours)
        {
            SKPoint[] ends = [.. Contours.Trace(field, level).SelectMany(piece => new[] { piece.P0, piece.P1 }).Select(view.ToSheet)];
            sheet.Canvas.DrawPoints(SKPointMode.Lines, ends, rim);
            sheet.Canvas.DrawPoints(SKPointMode.Lines, ends, pen);
            var places = ends.Where((_, index) => index % (1 + (ends.Length / 100)) == 0)
                .OrderBy(end => SKPoint.Distance(end, new(view.Box.MidX, view.Box.MidY)));
            labelled.Add((text, places.Where(place => land.Contains(place.X, place.Y))));
        }

        return labelled;
    }

    private void DrawMark(MapMark mark, Rgb colour, SKPath land)
    {
        if (mark.Shape.Dimension == Dimension.Point)
        {
            var radius = Math.Clamp(30 / MathF.Sqrt(mark.Shape.NumPoints), 2, 5);
            foreach (var point in mark.Shape.Coordinates.Select(view.ToSheet))
            {
                sheet.Dot(point, radius, colour);
                labels.Avoid(point);
            }

            return;
        }

        using var path = view.Path(mark.Shape);
        using var restore = new SKAutoCanvasRestore(sheet.Canvas);
        sheet.Canvas.ClipRect(SKRect.Inflate(land.Bounds, 3, 3));
        sheet.Stroke(path, Palette.White, 3.4f, 0.7);
        sheet.Stroke(path, colour, 1.8f);
        if (mark.Shape.Dimension == Dimension.Surface)
        {
            sheet.Canvas.ClipPath(path, antialias: true);
            sheet.Canvas.ClipPath(land, antialias: true);
            sheet.Hatch(SKRect.Intersect(view.Box, path.Bounds), colour);
        }
    }

    private void LabelZones()
    {
        var texts = panel.ZoneLabels.Count(text => text != "") <= MaxZoneLabels ? panel.ZoneLabels : [];
        var zones = panel.Region.Zones.Zip(texts, (zone, text) => (zone.Shape, text, Size: zone.Shape.Area * view.Scale.X * view.Scale.Y));
        foreach (var (shape, text, size) in zones.Where(zone => zone.Size > SmallestLabelledZone).OrderByDescending(zone => zone.Size))
        {
            var width = Math.Max(85, (float)Math.Sqrt(size));
            var lines = text.Split('\n').SelectMany(line => TextStyle.Annotation.Wrap(line, width, maxLines: 3));
            var middle = view.Middle(shape);
            labels.Centre(string.Join('\n', lines), middle, middle + new SKPoint(0, 8), middle - new SKPoint(0, 8));
        }
    }
}
