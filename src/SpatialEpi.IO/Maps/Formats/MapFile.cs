using System.Text;
using SpatialEpi.Input;
using SpatialEpi.Text;

namespace SpatialEpi.Maps.Formats;

/// <summary>A map file of any format, which is told from its first bytes.</summary>
internal sealed class MapFile
{
    public const int HeaderBytes = 512;

    private readonly string path;
    private readonly Func<string, Origin> originOf;

    public MapFile(MapRequest request)
    {
        (path, originOf) = (request.File!, request.OriginOf);
        var encoding = Encodings.Require(request.Encoding, originOf("encoding"));
        if (Path.GetExtension(path).ToUpperInvariant() is ".DBF" or ".SHX" or ".PRJ")
        {
            path = Beside(".shp")
                ?? throw new InputException(originOf("file"), $"There is no .shp beside \"{path}\".", "Keep a shapefile's parts together.");
        }

        Layers = Guard(() => Open(encoding));
    }

    public IReadOnlyList<LayerEntry> Layers { get; }

    /// <summary>The layer of that name; without a name, the only one that could be meant, or else null.</summary>
    public LayerEntry? Find(string? name, bool polygons)
    {
        if (name is null)
        {
            return Layers.Count == 1 ? Layers[0]
                : Layers.Where(layer => layer.HasPolygons || !polygons).ToList() is [var only] ? only
                : null;
        }

        var names = Layers.Select(layer => layer.Name).ToList();
        return new NameIndex(names).Find(name) is var index and >= 0
            ? Layers[index]
            : throw new InputException(originOf("layer"), $"{path} has no layer \"{name}\".", Names.Suggest(name, names));
    }

    public LayerEntry Require(string? name, bool polygons) => Find(name, polygons) ?? throw new InputException(
        new Origin(path),
        Layers.Count == 0
            ? "The file has no layer of features."
            : $"The file has {Layers.Count} layers: {Names.List([.. Layers.Select(layer => layer.Name)])}.",
        Layers.Count == 0 ? "Use a file of boundaries." : "Choose one with layer (--layer).");

    public MapLayer Read(LayerEntry layer) => Guard(layer.Read);

    public MapContents Describe(LayerEntry? layer, IReadOnlyList<FieldSummary> fields) =>
        new(Layers.Count > 0 ? (layer ?? Layers[0]).Format : "", [.. Layers.Select(entry => entry.Name)], layer?.Name, fields);

    /// <summary>The files that a layer came from.</summary>
    public IReadOnlyList<string> FilesOf(MapLayer layer) => [path, .. layer.Sidecars];

    private IReadOnlyList<LayerEntry> Open(Encoding? encoding)
    {
        var header = new byte[HeaderBytes];
        using (var stream = TextFile.Open(path, originOf("file")))
        {
            header = header[..stream.ReadAtLeast(header, header.Length, throwOnEndOfStream: false)];
        }

        return header switch
        {
            [0, 0, 0x27, 0x0A, ..] => [Shapefile.Open(Path.GetFileNameWithoutExtension(path), header, Part, encoding)],
            [(byte)'P', (byte)'K', ..] => MapArchive.Open(Whole(path), encoding),
            _ when header.AsSpan().StartsWith("SQLite format"u8) => GeoPackage.Open(query => query(path)),
            _ => Array.Find(header, letter => letter is > 32 and < 127) switch
            {
                (byte)'{' or (byte)'[' => JsonMap.Open(Whole(path), encoding),
                (byte)'<' => [Kml.Open(Whole(path), encoding)],
                _ => throw new InputException(
                    new Origin(path),
                    header.Length == 0 ? "The file is empty." : "This is not a map.",
                    "Use GeoJSON, TopoJSON, a shapefile (zipped or not), a GeoPackage, KML or KMZ."),
            },
        };
    }

    private MapBytes Whole(string file) => new(file, TextFile.ReadBytes(file, MapBytes.MaxBytes, originOf("file")));

    private MapBytes? Part(string extension) => (extension == ".shp" ? path : Beside(extension)) is { } file ? Whole(file) : null;

    private string? Beside(string extension)
    {
        var exact = Path.ChangeExtension(path, extension);
        var folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
        return File.Exists(exact) ? exact : !Directory.Exists(folder) ? null
            : Directory.EnumerateFiles(folder)
                .FirstOrDefault(file => Path.GetFileName(file).Equals(Path.GetFileName(exact), StringComparison.OrdinalIgnoreCase));
    }

    // A damaged file fails inside the libraries in many ways, which all mean the same to a user.
    private T Guard<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not InputException)
        {
            var cause = error is InvalidDataException
                ? error.Message
                : $"The file is damaged ({error.Message.Split('\n')[0].Trim().TrimEnd('.')}).";
            throw new InputException(new Origin(path), cause, "Download or export the map again.");
        }
    }
}
