using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.RegularExpressions;
using BitMiracle.LibTiff.Classic;
using NetTopologySuite.Geometries.Utilities;
using SpatialEpi.Input;
using SpatialEpi.Maps.Crs;
using SpatialEpi.Text;

namespace SpatialEpi.Gis;

/// <summary>Reads windows of a GeoTIFF of one band, tiled or in strips, without decoding the rest.</summary>
internal sealed class GeoTiffReader : IDisposable
{
    public const int MaxChunkBytes = 1024 * TextFile.Megabyte;

    private const string Rewrite =
        "Download it again, or rewrite it with gdal_translate -b 1 -ot Float32 -co COMPRESS=DEFLATE -co TILED=YES.";

    private readonly FileStream file;
    private readonly Tiff tiff;
    private readonly Origin origin;
    private readonly double noData, scale, offset;
    private readonly bool wideDifferences;

    public GeoTiffReader(string path, Origin namedAt)
    {
        origin = new Origin(path);
        file = TextFile.Open(path, namedAt);
        try
        {
            tiff = QuietTiff.Open(file, "r") ?? throw Unreadable("This is not a TIFF file.");
            (Width, Height) = (Whole(TiffTag.IMAGEWIDTH), Whole(TiffTag.IMAGELENGTH));
            var keys = new GeoKeys(Tag<ushort>(GeoKeys.DirectoryTag), Tag<double>(GeoKeys.DoublesTag), Text(GeoKeys.TextTag));
            (Crs, ToWorld) = (keys.Crs(origin), Placement(keys.PixelIsPoint ? 0.5 : 0));
            ToPixel = ToWorld.GetInverse();
            noData = Number(Text(GeoKeys.NoDataTag)) ?? double.NaN;
            (scale, offset) = (Metadata("scale") ?? 1, Metadata("offset") ?? 0);

            // The library cannot undo horizontal differencing of 64-bit samples, so it is told that there is none.
            wideDifferences = Bits == 64
                && tiff.GetField(TiffTag.PREDICTOR)?[0].ToInt() == (int)Predictor.HORIZONTAL
                && tiff.SetField(TiffTag.PREDICTOR, Predictor.NONE);
        }
        catch (Exception error)
        {
            file.Dispose();
            throw error as InputException ?? Unreadable("The raster is damaged.");
        }
    }

    private delegate double Sample(ReadOnlySpan<byte> bytes);

    public int Width { get; }

    public int Height { get; }

    /// <summary>Null when the file states none.</summary>
    public CrsDefinition? Crs { get; }

    /// <summary>From a column and a row, counted from the first pixel's outer corner, to the raster's coordinates.</summary>
    public AffineTransformation ToWorld { get; }

    public AffineTransformation ToPixel { get; }

    /// <summary>
    /// The columns in 360°, when it goes right round the Earth and a window may run past its sides. GHSL has a few more than that.
    /// </summary>
    public int? Turn =>
        Crs is { IsGeographic: true } && Math.Round(360 / ToWorld.MatrixEntries[0]) is >= 1 and var turn && turn <= Width
            ? (int)turn
            : null;

    private int Bits => Whole(TiffTag.BITSPERSAMPLE);

    /// <summary>The sums of a window's blocks, and how many pixels had no data: the stated value, NaN or any negative.</summary>
    public (float[][] Rows, long NoData) Read(PixelWindow window)
    {
        try
        {
            var rows = window.NewBlocks();
            var turns = Turn is { } columns ? new[] { -columns, 0, columns } : [0];
            return (rows, turns.Sum(turn => Add(window with { Column = window.Column + turn }, rows)));
        }
        catch (Exception error) when (error is not InputException)
        {
            throw Unreadable("The raster is damaged.");
        }
    }

    public void Dispose()
    {
        tiff.Dispose();
        file.Dispose();
    }

    private long Add(PixelWindow window, float[][] rows)
    {
        var (sample, size) = (Sampler(), Bits / 8);
        var (wide, high) = tiff.IsTiled()
            ? (Whole(TiffTag.TILEWIDTH), Whole(TiffTag.TILELENGTH))
            : (Width, (int)Math.Min((uint)Whole(TiffTag.ROWSPERSTRIP), Height));
        var chunk = (double)wide * high * size <= MaxChunkBytes ? new byte[wide * high * size]
            : throw Unreadable($"A strip or tile of the raster is larger than the limit of {MaxChunkBytes / TextFile.Megabyte} MB.");
        var (west, east) = (Math.Max(0, window.Column), Math.Min(Turn ?? Width, window.Column + window.Columns));
        var (south, missing) = (window.Row + window.Rows, 0L);
        for (var top = window.Row / high * high; top < south && west < east; top += high)
        {
            for (var left = west / wide * wide; left < east; left += wide)
            {
                var stored = Decode(left, top, chunk, wide);
                for (var y = Math.Max(top, window.Row); y < Math.Min(top + high, south); y++)
                {
                    var row = rows[(y - window.Row) / window.Block];
                    for (var x = Math.Max(left, west); x < Math.Min(left + wide, east); x++)
                    {
                        var value = stored ? (float)sample(chunk.AsSpan((((y - top) * wide) + x - left) * size)) : float.NaN;
                        var people = (float)((value * scale) + offset);
                        var known = people is >= 0 and < 1e30f && value != (float)noData;
                        row[(x - window.Column) / window.Block] += known ? people : 0;
                        missing += known ? 0 : 1;
                    }
                }
            }
        }

        return missing;
    }

    // False for a chunk that a sparse file leaves out.
    private bool Decode(int left, int top, byte[] chunk, int wide)
    {
        var index = tiff.IsTiled() ? tiff.ComputeTile(left, top, 0, 0) : tiff.ComputeStrip(top, 0);
        if (tiff.RawStripSize(index) <= 0)
        {
            return false;
        }

        if ((tiff.IsTiled() ? tiff.ReadEncodedTile(index, chunk, 0, -1) : tiff.ReadEncodedStrip(index, chunk, 0, -1)) <= 0)
        {
            throw Unreadable("The raster is cut short, or uses a compression such as ZSTD that is not supported.");
        }

        var words = wideDifferences ? MemoryMarshal.Cast<byte, long>(chunk.AsSpan()) : [];
        for (var i = 0; i < words.Length; i++)
        {
            words[i] += i % wide == 0 ? 0 : words[i - 1];
        }

        return true;
    }

    private Sample Sampler() => (Whole(TiffTag.SAMPLESPERPIXEL), (SampleFormat)Whole(TiffTag.SAMPLEFORMAT), Bits) switch
    {
        (1, SampleFormat.IEEEFP, 32) => bytes => BitConverter.ToSingle(bytes),
        (1, SampleFormat.IEEEFP, 64) => BitConverter.ToDouble,
        (1, SampleFormat.INT, 8) => bytes => (sbyte)bytes[0],
        (1, SampleFormat.INT, 16) => bytes => BitConverter.ToInt16(bytes),
        (1, SampleFormat.INT, 32) => bytes => BitConverter.ToInt32(bytes),
        (1, SampleFormat.UINT, 8) => bytes => bytes[0],
        (1, SampleFormat.UINT, 16) => bytes => BitConverter.ToUInt16(bytes),
        (1, SampleFormat.UINT, 32) => bytes => BitConverter.ToUInt32(bytes),
        (1, SampleFormat.INT or SampleFormat.UINT, 64) => bytes => BitConverter.ToInt64(bytes),
        (1, _, var bits) => throw Unreadable($"The raster's kind of {bits}-bit number is not supported."),
        var (bands, _, _) => throw Unreadable($"The raster has {bands} bands, where one band of people per pixel is needed."),
    };

    private AffineTransformation Placement(double inset)
    {
        var placement = (Tag<double>(GeoKeys.MatrixTag), Tag<double>(GeoKeys.ScaleTag), Tag<double>(GeoKeys.TiePointTag)) switch
        {
            ({ Length: 16 } m, _, _) => new AffineTransformation(m[0], m[1], m[3], m[4], m[5], m[7]),
            (_, [var dx, var dy, ..], [var column, var row, _, var x, var y, ..]) => new(dx, 0, x - (column * dx), 0, -dy, y + (row * dy)),
            _ => throw new InputException(origin, "This TIFF does not say where it lies.", "Use a GeoTIFF."),
        };
        return AffineTransformation.TranslationInstance(-inset, -inset).Compose(placement);
    }

    private static double? Number(string text) => double.TryParse(text, CultureInfo.InvariantCulture, out var value) ? value : null;

    // GDAL keeps a band's scale and offset as <Item role="scale">0.1</Item>.
    private double? Metadata(string role) => Number(Regex.Match(Text(GeoKeys.GdalMetadataTag), $"role=\"{role}\">([^<]*)").Groups[1].Value);

    private int Whole(TiffTag tag) => tiff.GetFieldDefaulted(tag)[0].ToInt();

    // The library gives a tag that it does not know as a count and then raw bytes.
    private T[] Tag<T>(int tag)
        where T : struct => tiff.GetField((TiffTag)tag) is [.., var raw] ? MemoryMarshal.Cast<byte, T>(raw.GetBytes()).ToArray() : [];

    private string Text(int tag) => Encoding.Latin1.GetString(Tag<byte>(tag)).TrimEnd('\0');

    private InputException Unreadable(string cause) => new(origin, cause, Rewrite);
}
