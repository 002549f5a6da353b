using SpatialEpi.Input;
using SpatialEpi.Text;

namespace SpatialEpi.Results;

/// <summary>
/// Where a command leaves its files. They are drafted out of sight and take their places together, in <see cref="Commit"/>, so a
/// failure leaves earlier results whole. Only files that a command wrote, and nobody has changed, are ever replaced or removed.
/// </summary>
internal sealed class ResultFolder : IDisposable
{
    private const string DraftPrefix = "draft-";

    private readonly string drafts;
    private readonly List<string> made = [];

    /// <summary>Fails at once, before any long work, if the folder cannot be written.</summary>
    public ResultFolder(string path, string command)
    {
        if (string.IsNullOrWhiteSpace(path) || File.Exists(path))
        {
            throw new InputException(default, $"\"{path}\" cannot be the folder for results.", "Name a folder, new or old.");
        }

        (Location, Command) = (path, command);
        drafts = Path.GetFullPath(Path.Combine(Hidden, $"{DraftPrefix}{Random.Shared.Next():x8}"));
        for (var folder = Path.GetDirectoryName(drafts); folder is not null && !Directory.Exists(folder);
            folder = Path.GetDirectoryName(folder))
        {
            made.Add(folder);
        }

        AtomicFile.Guard(path, () => Directory.CreateDirectory(drafts));
    }

    /// <summary>The folder as the user named it.</summary>
    public string Location { get; }

    public string Command { get; }

    /// <summary>A folder inside for checkpoints and the like. Its files are not drafts, and stay until their writer removes them.</summary>
    public string Hidden => HiddenIn(Location);

    /// <summary>What the last <see cref="Commit"/> put in place.</summary>
    public IReadOnlyList<string> Files { get; private set; } = [];

    private string ManifestPath => Path.Combine(Hidden, "manifest");

    public static string HiddenIn(string folder) => Path.Combine(folder, ".spatialepi");

    /// <summary>results/city for a run of city.toml, and results/city-plan for its plan.</summary>
    public static string DefaultFor(string command, string input) =>
        Path.Combine(
            "results",
            Path.GetFileNameWithoutExtension(Path.TrimEndingDirectorySeparator(input)) + (command == "run" ? "" : $"-{command}"));

    /// <summary>The path at which to write a result, such as "frames/001.png", and to read it back until the commit.</summary>
    public string Draft(string name)
    {
        var path = Path.Combine(drafts, name);
        AtomicFile.Guard(Location, () => Directory.CreateDirectory(Path.GetDirectoryName(path)!));
        return path;
    }

    public FileStream Create(string name) => new(Draft(name), FileMode.Create, FileAccess.ReadWrite, FileShare.Read, 1 << 16);

    public CsvWriter CreateCsv(string name, params IEnumerable<string> columns) => new(Create(name), columns);

    public void WriteText(string name, string text) =>
        AtomicFile.Guard(Path.Combine(Location, name), () => File.WriteAllText(Draft(name), text));

    /// <summary>Puts every draft in place, and removes what an earlier run of the same command left and this one did not write.</summary>
    public void Commit() => AtomicFile.Guard(Location, () =>
    {
        var fresh = Directory.GetFiles(drafts, "*", SearchOption.AllDirectories).Order(StringComparer.Ordinal)
            .Select(path => new Manifest.Entry(Command, Manifest.Checksum(path), Path.GetRelativePath(drafts, path).Replace('\\', '/')))
            .ToList();
        var ours = Manifest.Read(ManifestPath).FindAll(IsIntact);
        RefuseToOverwrite([.. fresh.Select(entry => entry.Name).Except(ours.Select(entry => entry.Name)).Where(name => IsTaken(name))]);

        // Both generations are listed while files move, so that a kill in between disowns neither.
        Manifest.Write(ManifestPath, [.. ours, .. fresh]);
        Files = fresh.ConvertAll(entry => entry.Name);
        foreach (var name in Files)
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Final(name))!);
            File.Move(Path.Combine(drafts, name), Final(name), overwrite: true);
        }

        var others = ours.ExceptBy(Files, entry => entry.Name).ToLookup(entry => entry.Command == Command);
        Clear(others[true]);
        Manifest.Write(ManifestPath, [.. others[false], .. fresh]);
    });

    /// <summary>Removes drafts that were not committed, and the folder itself if it was made for nothing.</summary>
    public void Dispose()
    {
        Tidy(() => Directory.Delete(drafts, recursive: true));
        made.ForEach(RemoveIfEmpty);
    }

    private static void RemoveIfEmpty(string folder) => Tidy(() =>
    {
        if (Directory.GetFileSystemEntries(folder).Length == 0)
        {
            Directory.Delete(folder);
        }
    });

    // Failing to tidy up must not hide the result, or the failure, that came before.
    private static void Tidy(Action step)
    {
        try
        {
            step();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
        }
    }

    private string Final(string name) => Path.Combine(Location, name);

    private bool IsTaken(string name) => Path.Exists(Final(name)) || File.Exists(Path.GetDirectoryName(Final(name)));

    // A manifest may have come with a folder from elsewhere, so it is not trusted to point outside.
    private bool IsIntact(Manifest.Entry entry) =>
        !Path.IsPathRooted(entry.Name) && !entry.Name.Split('/', '\\').Contains("..")
        && File.Exists(Final(entry.Name)) && Manifest.Checksum(Final(entry.Name)) == entry.Checksum;

    private void RefuseToOverwrite(List<string> theirs)
    {
        if (theirs.Count > 0)
        {
            var spare = Enumerable.Range(1, int.MaxValue).Select(i => Final($"{Command}-{i}")).First(path => !Path.Exists(path));
            Directory.Move(drafts, spare);
            throw new InputException(
                new Origin(Location),
                $"The results would replace files that you made or changed: {Names.List(theirs)}.",
                $"They are in {spare} instead. Next time, move those files or choose another folder.");
        }
    }

    // Also the drafts of runs that were killed.
    private void Clear(IEnumerable<Manifest.Entry> stale)
    {
        foreach (var entry in stale)
        {
            File.Delete(Final(entry.Name));
            RemoveIfEmpty(Path.GetDirectoryName(Final(entry.Name))!);
        }

        foreach (var old in new DirectoryInfo(Hidden)
            .GetDirectories($"{DraftPrefix}*")
            .Where(old => old.LastWriteTimeUtc < DateTime.UtcNow.AddDays(-7)))
        {
            Tidy(() => old.Delete(recursive: true));
        }
    }
}
