using System.Runtime.CompilerServices;

namespace SpatialEpi.Animations;

/// <summary>
/// Streams a looping GIF89a, in which each frame holds only the pixels that changed.
/// Skia has no GIF encoder, and the permissively licensed ones want every frame in memory at once.
/// </summary>
internal sealed class GifWriter
{
    private readonly Stream stream;
    private readonly GifPalette palette;
    private readonly byte[] size;
    private readonly byte[] shown;
    private readonly byte[] changes;
    private readonly GifCompressor compressor = new();

    public GifWriter(Stream stream, int width, int height, GifPalette palette)
    {
        (this.stream, this.palette) = (stream, palette);
        (shown, changes) = (new byte[width * height], new byte[width * height]);
        size = [.. Word(width), .. Word(height)];

        // The screen with a global table of 256 colours, then the extension that loops for ever.
        stream.Write([.. "GIF89a"u8, .. size, 0xF7, 0, 0, .. palette.Colours.SelectMany(colour => new[] { colour.R, colour.G, colour.B })]);
        stream.Write([0x21, 0xFF, 11, .. "NETSCAPE2.0"u8, 3, 1, 0, 0, 0]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<uint> rgba, int centiseconds)
    {
        for (var pixel = 0; pixel < shown.Length; pixel++)
        {
            var index = palette.IndexOf(rgba[pixel]);
            changes[pixel] = index == shown[pixel] ? GifPalette.Unchanged : index;
            shown[pixel] = index;
        }

        // Graphic control (keep the last frame, one index transparent), then an image that fills the screen with 8-bit pixels.
        stream.Write([0x21, 0xF9, 4, 0b101, .. Word(centiseconds), GifPalette.Unchanged, 0, 0x2C, 0, 0, 0, 0, .. size, 0, 8]);
        foreach (var block in compressor.Compress(changes).Chunk(255))
        {
            stream.Write([(byte)block.Length, .. block]);
        }

        stream.WriteByte(0);
    }

    public void Finish() => stream.WriteByte(0x3B);

    private static byte[] Word(int value) => [(byte)value, (byte)(value >> 8)];
}
