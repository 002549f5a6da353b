namespace SpatialEpi.Text;

/// <summary>The files built into this library, by paths such as "models/sir.toml" and "maps/london.geojson".</summary>
internal static class Bundled
{
    // A build on Windows names the files of inner folders with backslashes.
    private static readonly Dictionary<string, string> Resources =
        typeof(Bundled).Assembly.GetManifestResourceNames().ToDictionary(name => name.Replace('\\', '/'));

    public static bool Has(string path) => Resources.ContainsKey(path);

    /// <summary>The paths of the files with an extension that are directly in a folder such as "maps/".</summary>
    public static IEnumerable<string> In(string folder, string extension) =>
        Resources.Keys.Where(path => FolderOf(path) == folder && Path.GetExtension(path) == extension);

    public static string FolderOf(string path) => path[..(path.LastIndexOf('/') + 1)];

    public static string ReadText(string path) => TextFile.Decode(ReadBytes(path));

    public static byte[] ReadBytes(string path)
    {
        using var stream = typeof(Bundled).Assembly.GetManifestResourceStream(Resources[path])!;
        var bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        return bytes;
    }
}
