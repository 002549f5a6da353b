using SpatialEpi.Examples;
using SpatialEpi.Text;
using SpatialEpi.Toml;

namespace SpatialEpi.Studio;

/// <summary>
/// The scenario being worked on. Its text is all there is to it, so comments survive and undoing is going back to an older text.
/// Its paths always start from the folder it was opened in, and are mended in what is saved elsewhere.
/// </summary>
internal sealed class Document
{
    public const int MaxUndo = 200;

    private readonly List<string> past = [];
    private readonly List<string> future = [];
    private string? onDisk;

    private Document(ScenarioFile file) => Current = file;

    /// <summary>Always one that reads without a fault.</summary>
    public ScenarioFile Current { get; private set; }

    /// <summary>Null until an example or a new scenario is saved.</summary>
    public string? SavedPath { get; private set; }

    /// <summary>The text when it was opened or last saved; null for a new scenario.</summary>
    public string? Baseline { get; private set; }

    public Example? Example { get; private init; }

    public bool IsChanged => Current.Text != Baseline;

    public string FileName => Path.GetFileName(SavedPath ?? Current.FilePath);

    /// <summary>Whether someone else has written to the file since it was opened or saved.</summary>
    public bool IsChangedOnDisk => File.Exists(SavedPath) && Read(SavedPath) != onDisk;

    public static Document New(ScenarioFile file) => new(file);

    public static Document Open(string path, IReadOnlyList<Setting> settings, CancellationToken cancel)
    {
        var text = Read(path);
        var file = ScenarioFile.Parse(text, path, settings, cancel);
        return new Document(settings.Count == 0 ? file : file.WithText(file.Text, cancel))
        {
            SavedPath = path,
            Baseline = text,
            onDisk = text,
        };
    }

    /// <param name="folder">An empty one, which must last as long as the document.</param>
    public static Document Open(Example example, string folder, CancellationToken cancel)
    {
        example.CopyTo(folder);
        var file = ScenarioFile.Load(Path.Combine(folder, example.FileName), cancellation: cancel);
        return new Document(file) { Example = example, Baseline = file.Text };
    }

    /// <summary>Makes one change that can be undone, or throws and changes nothing.</summary>
    public void Edit(Action<TomlEditor> change)
    {
        var editor = Current.Edit();
        change(editor);
        if (editor.Text != Current.Text)
        {
            Become(editor.Text, past);
            past.RemoveRange(0, Math.Max(past.Count - MaxUndo, 0));
            future.Clear();
        }
    }

    public bool Undo() => Go(past, future);

    public bool Redo() => Go(future, past);

    public void Save(string path)
    {
        var text = TextFor(Current, FolderOf(path));
        AtomicFile.WriteText(path, text);
        (SavedPath, Baseline, onDisk) = (path, Current.Text, text);
    }

    /// <summary>Saves in a new folder inside another, for when there is nobody to ask.</summary>
    public string Rescue(string home)
    {
        Save(Path.Combine(home, $"unsaved-{DateTime.Now:yyyyMMdd-HHmmss}-{Environment.ProcessId}", FileName));
        return SavedPath!;
    }

    /// <summary>The text with which a version of this document works from a folder. An example's data are copied there.</summary>
    public string TextFor(ScenarioFile version, string folder)
    {
        Example?.CopyDataTo(folder);
        return Example is not null || Path.GetFullPath(folder) == FolderOf(version.FilePath) ? version.Text : version.EditFor(folder).Text;
    }

    /// <summary>How the scenario names a file. An example is never saved where it is read from, so it needs the whole path.</summary>
    public string PathTo(string file) => Example is null ? Path.GetRelativePath(FolderOf(Current.FilePath), file) : Path.GetFullPath(file);

    private static string FolderOf(string path) => Path.GetDirectoryName(Path.GetFullPath(path))!;

    private static string Read(string path) => TextFile.Read(path, ScenarioFile.MaxBytes);

    private bool Go(List<string> from, List<string> to)
    {
        if (from is not [.., var text])
        {
            return false;
        }

        Become(text, to);
        from.RemoveAt(from.Count - 1);
        return true;
    }

    private void Become(string text, List<string> history)
    {
        var before = Current.Text;
        Current = Current.WithText(text);
        history.Add(before);
    }
}
