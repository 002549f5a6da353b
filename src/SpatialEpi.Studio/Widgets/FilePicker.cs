namespace SpatialEpi.Studio;

/// <summary>Finds a file: by typing its path, by the list of what starts with that, or both.</summary>
internal sealed class FilePicker(Shell shell, string title, IReadOnlyList<string> extensions, Action<string> chosen) : Dialog(shell)
{
    private const int MostListed = 2000;

    private readonly Memo<Menu> menu = new();
    private LineEditor editor = new("");

    public override LineEditor Editor => editor;

    public override (string, Style) Status =>
        ($"Type a path, or pick from the folders and the {string.Join(' ', extensions)} files.", Theme.Dim);

    public override IEnumerable<Shortcut> Shortcuts =>
        [.. Menu.Shortcuts, new("Enter", "", "Take the path", () => Take(editor.Text)), Escape];

    private Menu Menu => menu.For(editor.Text, () => new Menu(List()));

    public override void Draw(Canvas canvas)
    {
        var box = canvas.Box(title, 70, 18);
        editor.Draw(box.Row(0).From(box.Write(0, 0, "Path  ", Theme.Accent)));
        Menu.Draw(box.Below(2));
    }

    private List<MenuItem> List()
    {
        var start = Path.GetFileName(editor.Text);
        var typed = editor.Text[..^start.Length];
        try
        {
            var entries = new DirectoryInfo(Shell.Options.Locate(typed + ".")).EnumerateFileSystemInfos()
                .Where(entry => entry.Name.StartsWith(start, StringComparison.OrdinalIgnoreCase) && (start != "" || entry.Name[0] != '.'))
                .Where(entry => entry is DirectoryInfo || extensions.Contains(entry.Extension.ToLowerInvariant()) || entry.Name == start)
                .Take(MostListed).OrderBy(entry => (entry.Name != start, entry is DirectoryInfo))
                .ThenBy(entry => entry.Name, StringComparer.OrdinalIgnoreCase)
                .Select(entry => entry.Name + (entry is DirectoryInfo ? "/" : ""));
            return [.. entries.Concat(start == "" ? ["../"] : []).Select(name => new MenuItem(name, "", () => Take(typed + name)))];
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return [new MenuItem("This folder cannot be read.")];
        }
    }

    private void Take(string typed)
    {
        if (Directory.Exists(Shell.Options.Locate(typed)))
        {
            editor = new LineEditor(typed.TrimEnd('/') + "/", selected: false);
            return;
        }

        Shell.Close(this);
        chosen(Shell.Options.Locate(typed));
    }
}
