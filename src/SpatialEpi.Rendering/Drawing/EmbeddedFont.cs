using ScottPlot;
using SkiaSharp;

namespace SpatialEpi.Drawing;

/// <summary>DejaVu Sans from this assembly. On a machine without fonts, Skia and ScottPlot would silently draw no text.</summary>
internal sealed class EmbeddedFont : IFontResolver
{
    /// <summary>Not the name of any installed font, so pictures are the same everywhere.</summary>
    public const string Name = "SpatialEpi Sans";

    private static readonly SKTypeface Regular = Load("DejaVuSans.ttf");
    private static readonly SKTypeface Bold = Load("DejaVuSans-Bold.ttf");

    static EmbeddedFont()
    {
        Fonts.FontResolvers.Insert(0, new EmbeddedFont());
        Fonts.Default = Name;
    }

    public static SKFont Create(float size, bool bold) =>
        new(bold ? Bold : Regular, size) { Subpixel = true, Hinting = SKFontHinting.None };

    /// <summary>An empty plot that uses this font.</summary>
    public static Plot NewPlot() => new();

    public SKTypeface CreateTypeface(string fontName, bool bold, bool italic) => bold ? Bold : Regular;

    public SKTypeface CreateTypeface(string fontName, FontWeight weight, FontSlant slant, FontSpacing spacing) =>
        weight == FontWeight.Bold ? Bold : Regular;

    private static SKTypeface Load(string name) => SKTypeface.FromStream(typeof(EmbeddedFont).Assembly.GetManifestResourceStream(name));
}
