using System.Security.Cryptography;
using SpatialEpi.Input;
using SpatialEpi.Text;

namespace SpatialEpi.Results;

/// <summary>The file that holds a run part-way: a first line, the SHA-256 of the rest, and the state of the run.</summary>
internal static class CheckpointFile
{
    private const string StartAfresh = "leave out --resume to start again.";

    public static SavedWork Heading(string version, string fingerprint) => new("checkpoint", 1, version, fingerprint);

    /// <summary>The earlier checkpoint stays until this one is wholly on the disk.</summary>
    public static void Write(string path, SavedWork heading, Action<Stream> save) => AtomicFile.Write(path, file =>
    {
        file.Write(heading.ToBytes());
        var start = file.Position += SHA256.HashSizeInBytes;
        save(file);
        file.Position = start;
        var hash = SHA256.HashData(file);
        file.Position = start - hash.Length;
        file.Write(hash);
        (file as FileStream)?.Flush(flushToDisk: true);
    });

    /// <summary>Refuses a file that is damaged, or that was saved from other inputs.</summary>
    /// <returns>The first line that was found.</returns>
    public static SavedWork Read(string path, SavedWork heading, Action<Stream> restore)
    {
        using var file = File.OpenRead(path);
        var (saved, hash) = (heading.ReadLike(file, path), new byte[SHA256.HashSizeInBytes]);
        file.ReadAtLeast(hash, hash.Length, throwOnEndOfStream: false);
        var start = file.Position;
        if (saved is null || !hash.SequenceEqual(SHA256.HashData(file)))
        {
            throw new InputException(new Origin(path), "This checkpoint is damaged.", $"Copy it again, or {StartAfresh}");
        }

        if (saved.Fingerprint != heading.Fingerprint)
        {
            throw new InputException(
                new Origin(path),
                "The inputs have changed since this checkpoint was saved, so the run cannot be resumed.",
                $"Put back the scenario, its files and the options for pictures and grids, or {StartAfresh}");
        }

        file.Position = start;
        restore(file);
        return saved;
    }
}
