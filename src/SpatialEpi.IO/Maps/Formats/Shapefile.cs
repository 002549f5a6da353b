using System.Buffers.Binary;
using System.Text;
using NetTopologySuite.Algorithm.Locate;
using NetTopologySuite.Geometries;
using NetTopologySuite.IO.Esri.Dbf;
using NetTopologySuite.IO.Esri.Shapefiles.Readers;
using NetTopologySuite.IO.Esri.Shp;
using SpatialEpi.Geometry;

namespace SpatialEpi.Maps.Formats;

/// <summary>Reads an Esri shapefile. Only the .shp is needed; the .dbf, .prj and .cpg are used when they are there.</summary>
internal static class Shapefile
{
    private const int HeaderBytes = 100;

    /// <param name="header">At least the first 36 bytes of the .shp.</param>
    /// <param name="part">Reads the part with an extension such as ".dbf", or gives null.</param>
    public static LayerEntry Open(string name, byte[] header, Func<string, MapBytes?> part, Encoding? encoding) =>
        new("shapefile", name, header.ElementAtOrDefault(32) % 10 == 5, () => Read(part, encoding));

    private static MapLayer Read(Func<string, MapBytes?> part, Encoding? encoding)
    {
        var dbf = part(".dbf");
        var prj = part(".prj");
        var cpg = part(".cpg");
        var shapes = ShapesIn(part(".shp")!.Bytes);
        var records = dbf is null
            ? shapes.ConvertAll(_ => (Dictionary<string, object>?)[])
            : Records(dbf.Bytes, encoding ?? EncodingOf(dbf.Bytes, cpg));
        if (records.Count != shapes.Count)
        {
            throw new InvalidDataException(
                $"The .shp has {Counted.Of(shapes.Count, "shape")}, but the .dbf has {Counted.Of(records.Count, "record")}.");
        }

        var features = shapes.Zip(records).Where(pair => pair.Second is not null).Select(pair => new Feature(pair.First, pair.Second!));
        return new MapLayer([.. features], prj?.Text() is { } crs && !string.IsNullOrWhiteSpace(crs) ? crs : null)
        {
            Sidecars = [.. new[] { dbf, prj, cpg }.OfType<MapBytes>().Select(file => file.Name)],
            Warnings = dbf is null ? ["There is no .dbf file beside the .shp, so the map has no fields."] : [],
        };
    }

    private static List<Shape> ShapesIn(byte[] shp)
    {
        CheckLengths(shp);
        var options = new ShapefileReaderOptions { GeometryBuilderMode = GeometryBuilderMode.IgnoreInvalidShapes };
        using var reader = Shp.OpenRead(new MemoryStream(shp), options);
        var (shapes, builder) = (new List<Shape>(), new ShapeBuilder());
        while (reader.Read())
        {
            builder.Spend(reader.Geometry?.NumPoints ?? 0);
            shapes.Add(
                reader.Geometry is MultiPolygon { NumGeometries: > 1 } several ? Nest(several) : reader.Geometry ?? ShapeBuilder.Nothing);
        }

        return shapes;
    }

    // The library trusts every count, and would loop or fill the memory on a false one.
    private static void CheckLengths(byte[] shp)
    {
        const int recordHeader = 8, counts = 36;
        long Words(long at) => 2L * BinaryPrimitives.ReadUInt32BigEndian(shp.AsSpan((int)at));
        var end = shp.Length >= HeaderBytes && Words(24) <= shp.Length
            ? Words(24)
            : throw new InvalidDataException("The .shp is cut short.");
        for (long at = HeaderBytes; at < end; at += recordHeader + Words(at + 4))
        {
            var record = at + recordHeader + Words(at + 4) <= end ? shp.AsSpan((int)at + recordHeader, (int)Words(at + 4)) : [];
            var needed = record.IsEmpty ? 4 : (record[0] % 10) switch
            {
                3 or 5 => (4 * Count(record[counts..])) + (16 * Count(record[(counts + 4)..])),
                8 => 16 * Count(record[counts..]),
                _ => 4,
            };
            if (needed > record.Length)
            {
                throw new InvalidDataException($"The .shp is damaged at byte {at}.");
            }
        }

        static long Count(ReadOnlySpan<byte> bytes) => BinaryPrimitives.ReadUInt32LittleEndian(bytes);
    }

    // The format tells holes by their direction and the library also by their order, and writers get both wrong.
    // So a ring is a hole when the smallest ring around it is not one.
    private static Shape Nest(MultiPolygon shape)
    {
        var rings = Shapes.Parts(shape).SelectMany(part => part.Holes.Prepend(part.Shell)).Select(shape.Factory.CreatePolygon)
            .OrderByDescending(ring => ring.Area).ToList();
        var locators = new IndexedPointInAreaLocator?[rings.Count];
        var holes = new SortedDictionary<int, List<LinearRing>>();
        for (var i = 0; i < rings.Count; i++)
        {
            var parent = i - 1;
            while (parent >= 0 && !Surrounds(parent, rings[i]))
            {
                parent--;
            }

            if (holes.TryGetValue(parent, out var siblings))
            {
                siblings.Add(rings[i].Shell);
            }
            else
            {
                holes[i] = [];
            }
        }

        return Overlays.Gather(holes.Select(entry => shape.Factory.CreatePolygon(rings[entry.Key].Shell, [.. entry.Value])));

        bool Surrounds(int outer, Polygon inner) => rings[outer].EnvelopeInternal.Covers(inner.EnvelopeInternal)
            && inner.Coordinates.All(point => (locators[outer] ??= new(rings[outer])).Locate(point) != Location.Exterior);
    }

    // Null for a deleted record.
    private static List<Dictionary<string, object>?> Records(byte[] dbf, Encoding encoding)
    {
        using var reader = new DbfReader(new MemoryStream(dbf), encoding);
        var records = new List<Dictionary<string, object>?>();
        if ((long)reader.RecordCount * Math.Max(1, reader.RecordSize) > dbf.Length)
        {
            throw new InvalidDataException("The .dbf is cut short.");
        }

        while (reader.Read(out var deleted))
        {
            records.Add(deleted ? null : Feature.ValuesOf(reader.Fields.Select(field => (field.Name, (object?)field.Value))));
        }

        return records;
    }

    // A .cpg is often missing or wrong, and other text is almost never valid UTF-8 by chance; a field's end may cut a letter in two.
    private static Encoding EncodingOf(byte[] dbf, MapBytes? cpg)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        using var header = new DbfReader(new MemoryStream(dbf));
        var text = Encoding.UTF8.GetString(dbf.AsSpan(BinaryPrimitives.ReadUInt16LittleEndian(dbf.AsSpan(8))));
        return text.AsSpan().Count('\uFFFD') * 10 <= text.Count(letter => letter > 127) ? Encoding.UTF8
            : Encodings.Legacy(cpg?.Text() ?? "")
                ?? Encodings.Legacy(header.Encoding.WebName)
                ?? Encoding.GetEncoding(1252);
    }
}
