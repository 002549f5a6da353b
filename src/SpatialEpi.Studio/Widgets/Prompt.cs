namespace SpatialEpi.Studio;

internal sealed record Blank(string Label, string Value, string Help = "");

/// <summary>A box of lines to fill in. It stays open, with the fault shown, until they are accepted.</summary>
/// <param name="accept">Throws to refuse.</param>
internal sealed class Prompt(Shell shell, string title, IReadOnlyList<Blank> blanks, Action<string[]> accept) : Dialog(shell)
{
    private const int Width = 68;

    private readonly LineEditor[] editors = [.. blanks.Select(blank => new LineEditor(blank.Value))];
    private int current;
    private string? fault;

    public override LineEditor Editor => editors[current];

    public override IEnumerable<Shortcut> Shortcuts =>
    [
        new("Enter", "Accept", "Accept all the lines", Accept),
        new("Up Down", blanks.Count > 1 ? "Line" : "", "Move between the lines", Move),
        new("Shift+Tab Tab", "", "Move between the lines", Move),
        Escape,
    ];

    public override void Draw(Canvas canvas)
    {
        var note = new Prose(Math.Min(Width, canvas.Width - 4)).Add(fault ?? blanks[current].Help, fault is null ? Theme.Dim : Theme.Error);
        var box = canvas.Box(title, Width, blanks.Count + 1 + Math.Max(note.Count, 2));
        var left = blanks.Max(blank => blank.Label.Length) + 2;
        foreach (var (y, blank) in blanks.Index())
        {
            box.Write(0, y, blank.Label, y == current ? Theme.Accent : Theme.Dim);
            box.Write(left, y, editors[y].Text, Theme.Text);
            box.Row(y).OnPress(() => current = y);
        }

        Editor.Draw(box.Row(current).From(left));
        note.Draw(box.Below(blanks.Count + 1));
    }

    private void Move(int key) => (current, fault) = ((current + (2 * key) - 1 + blanks.Count) % blanks.Count, null);

    private void Accept()
    {
        try
        {
            accept(Array.ConvertAll(editors, editor => editor.Text.Trim()));
            Shell.Close(this);
        }
        catch (Exception error)
        {
            fault = Faults.Words(error);
            var blamed = blanks.ToList().FindIndex(blank => Faults.Keys(error).Any(key => key.Split('.').Contains(blank.Label)));
            current = blamed < 0 ? current : blamed;
        }
    }
}

/// <summary>Errors as they are shown beside what caused them, where a file and a line would be noise.</summary>
internal static class Faults
{
    public static string Words(Exception error) => error is InputException input
        ? string.Join('\n', input.Problems.Select(problem => problem with { Origin = default }).Distinct())
        : Failure.Describe(error);

    /// <summary>The keys of the scenario that are at fault.</summary>
    public static IEnumerable<string> Keys(Exception? error) =>
        ((error as InputException)?.Problems ?? []).Select(problem => problem.Origin.Key).OfType<string>();
}
