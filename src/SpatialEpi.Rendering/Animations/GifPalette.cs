using SpatialEpi.Pictures;

namespace SpatialEpi.Animations;

/// <summary>One palette for all frames, chosen from what they can hold, so that nothing flickers and no frame need be seen first.</summary>
internal sealed class GifPalette(ColourMap map)
{
    /// <summary>The index that leaves the previous frame showing.</summary>
    public const byte Unchanged = 0;

    /// <summary>The nearest index for each colour of 7 bits a channel, found when first needed.</summary>
    private readonly byte[] nearest = new byte[1 << 21];

    /// <summary>
    /// 256 colours: the unchanged one, the colour map, the same under borders and at the coast, greys, and tints of the curves.
    /// </summary>
    public Rgb[] Colours { get; } =
    [
        Palette.White,
        .. Ramp(144, map.At),
        .. Ramp(24, share => map.At(share).Towards(Palette.Ink, 0.25)),
        .. Ramp(16, share => map.At(share).Towards(Palette.Ink, 0.55)),
        .. Ramp(13, share => map.At(share).Towards(Palette.White, 0.5)),
        .. Ramp(18, share => Palette.White.Towards(default, share)),
        .. Palette.Categories.SelectMany(colour => Ramp(5, share => colour.Towards(Palette.White, 0.86 * share))),
    ];

    /// <param name="rgba">Red is the lowest byte.</param>
    public byte IndexOf(uint rgba)
    {
        ref var index = ref nearest[((rgba >> 1) & 0x7F) | ((rgba >> 2) & 0x3F80) | ((rgba >> 3) & 0x1FC000)];
        return index != Unchanged ? index : index = Search((byte)rgba, (byte)(rgba >> 8), (byte)(rgba >> 16));
    }

    private static IEnumerable<Rgb> Ramp(int count, Func<double, Rgb> colour) =>
        Enumerable.Range(0, count).Select(i => colour(i / (count - 1.0)));

    private byte Search(int red, int green, int blue)
    {
        var (best, least) = (0, int.MaxValue);
        for (var index = Unchanged + 1; index < Colours.Length; index++)
        {
            var (r, g, b) = (Colours[index].R - red, Colours[index].G - green, Colours[index].B - blue);
            var distance = (3 * r * r) + (4 * g * g) + (2 * b * b);
            (best, least) = distance < least ? (index, distance) : (best, least);
        }

        return (byte)best;
    }
}
