using NetTopologySuite.Geometries;
using SkiaSharp;
using SpatialEpi.Pictures;

namespace SpatialEpi.Drawing;

/// <summary>Map panels with their colour bar, scale bar and key: all that stays the same while the fields change.</summary>
internal sealed class MapBlock
{
    private const float MinWidth = 520;
    private const float ScaleBarRoom = 170;
    private const float FooterGap = 10;

    private static readonly Rgb[] MarkColours = [Palette.Blue, Palette.Green, Palette.Ink, Palette.Sky, Palette.Orange, Palette.Pink];

    private readonly IReadOnlyList<MapPanel> panels;
    private readonly ColourScale? scale;
    private readonly MapLayout layout;
    private readonly Key key;
    private readonly List<string> markLabels;

    /// <param name="room">The most that the maps themselves may take.</param>
    public MapBlock(IReadOnlyList<MapPanel> panels, ColourScale? scale, SKSize room)
    {
        (this.panels, this.scale, layout) = (panels, scale, new MapLayout(panels, room));
        var marks = panels.SelectMany(panel => panel.Marks).ToList();
        var width = Math.Max(layout.Size.Width, MinWidth);
        markLabels = [.. marks.Select(mark => mark.Label).Distinct()];
        key = new Key(marks.Select(mark => new KeyEntry(mark.Label, ColourOf(mark), SwatchOf(mark))), width);
        Size = new SKSize(width, layout.Size.Height + FooterGap + ColourBar.Height + key.Height);
    }

    public SKSize Size { get; }

    /// <summary>Draws on a white sheet, and cuts a transparent hole for the land, through which the fields show.</summary>
    /// <returns>A painter for each panel's field.</returns>
    public FieldPainter[] DrawOverlay(Sheet sheet, SKPoint origin)
    {
        var views = layout.Views(origin, Size.Width);
        foreach (var (panel, view) in panels.Zip(views))
        {
            var title = TextStyle.PanelTitle.Shorten(panel.Title, view.Box.Width + 12);
            sheet.Text(title, view.Box.MidX, view.Box.Top - (0.6f * layout.TitleHeight), TextStyle.PanelTitle, SKTextAlign.Center);
            new MapOverlay(sheet, panel, view).Draw(ColourOf);
        }

        var footer = origin.Y + layout.Size.Height + FooterGap;
        if (scale is not null)
        {
            ColourBar.Draw(sheet, scale, origin.X + 4, footer, Size.Width - ScaleBarRoom);
        }

        DrawScaleBar(sheet, origin.X + Size.Width, footer + 33);
        key.Draw(sheet, origin.X, footer + ColourBar.Height);
        return [.. panels.Zip(views, (panel, view) => new FieldPainter(panel.Region, view, scale, sheet.Zoom))];
    }

    private static Swatch SwatchOf(MapMark mark) => mark.Shape.Dimension switch
    {
        Dimension.Point => Swatch.Dot,
        Dimension.Curve => Swatch.Line,
        _ => Swatch.Hatch,
    };

    private Rgb ColourOf(MapMark mark) => mark.Colour ?? MarkColours[markLabels.IndexOf(mark.Label) % MarkColours.Length];

    private void DrawScaleBar(Sheet sheet, float right, float y)
    {
        var km = AxisTicks.RoundUp(50 / layout.Scale.X);
        var left = right - (float)(km * layout.Scale.X);
        sheet.Line(new(left, y), new(right, y), Palette.Ink, 1.5f);
        sheet.Line(new(left, y), new(left, y - 5), Palette.Ink, 1.5f);
        sheet.Line(new(right, y), new(right, y - 5), Palette.Ink, 1.5f);
        sheet.Text($"{NumberLabel.Of(km)} km", (left + right) / 2, y - 14, TextStyle.Small, SKTextAlign.Center);
        if (layout.Stretch is not (1, 1) and var (across, up))
        {
            var note = $"{(across > 1 ? "width" : "height")} stretched ×{NumberLabel.Of(across * up)}";
            sheet.Text(note, right, y + 16, TextStyle.Small with { Colour = Palette.Grey }, SKTextAlign.Right);
        }
    }
}
