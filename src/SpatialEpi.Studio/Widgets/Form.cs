namespace SpatialEpi.Studio;

/// <summary>Values with their units, edited in place. A value that is refused stays open, with the reason under it.</summary>
/// <param name="source">Gives the rows as they are now.</param>
internal sealed class Form(Func<IEnumerable<FormRow>> source)
{
    private const int CellWidth = 7;

    private static readonly Style Heading = Theme.Dim with { Bold = true };

    private readonly Scroller scroller = new();
    private int position;
    private string? refusal;

    public LineEditor? Editor { get; private set; }

    /// <summary>What the selected row means.</summary>
    public string Help => Selected?.Help ?? "";

    public int Lines => source().Count(row => !row.Continues);

    public bool HasRefused => refusal is not null;

    public IEnumerable<Shortcut> Shortcuts => Selected is not { } row ? [] : Editor is { } editor
        ? [new("Enter", "Accept", "Accept it", () => Set(row, editor.Text.Trim())), new("Esc", "Cancel", "Keep the old value", Close)]
        :
        [
            new("Up Down", "Row", "Move in the form", key => Move((2 * key) - 1)),
            new("Enter", "Edit", "Edit the row; for a number, just type it", () => Edit(row)),
            new("Left Right", row.Set is null ? "" : "Adjust", "Lower or raise the value", key => Nudge(row, (2 * key) - 1)),
            new("Delete", row.Remove is null ? "" : "Remove", "Remove the intervention", () => row.Remove?.Invoke()),
            new("0 1 2 3 4 5 6 7 8 9", "", "Start typing a number", digit =>
                Editor = row.Set is null ? null : new LineEditor($"{digit}", selected: false)),
        ];

    private FormRow? Selected => source().Where(row => !row.IsHeading).Take(position + 1).LastOrDefault();

    /// <param name="fault">An error from elsewhere, whose rows are marked.</param>
    /// <param name="touched">Called when the mouse picks a row.</param>
    public void Draw(Canvas canvas, bool focused, Exception? fault = null, Action? touched = null)
    {
        var slots = Lay([.. source()]);
        position = Math.Clamp(position, 0, Math.Max(slots.Count(slot => !slot.Row.IsHeading) - 1, 0));
        var line = slots.Find(slot => slot.Position == position)?.Line ?? 0;
        var note = refusal is null ? new Prose(0) : new Prose(canvas.Width - 2).Add(refusal, Theme.Error);
        scroller.Fit(canvas, Lines + note.Count, line + Math.Min(note.Count, canvas.Height - 1));
        note.Draw(canvas.Part(1, line + 1 - scroller.First, canvas.Width - 2, note.Count));
        var widest = slots.Where(slot => !slot.Row.IsHeading).Select(slot => Canvas.WidthOf(slot.Row.Label)).DefaultIfEmpty().Max();
        var left = Math.Min(widest + 3, canvas.Width / 2);
        foreach (var slot in slots)
        {
            var area = canvas.Part(0, slot.Line + (slot.Line > line ? note.Count : 0) - scroller.First, canvas.Width - 1, 1);
            var cell = area.Part(left + (slot.Column * CellWidth), 0, slot.InMatrix ? CellWidth - 1 : area.Width, 1);
            if (slot.Position is not { } own)
            {
                area.Write(0, 0, slot.Row.Label, Heading);
                cell.Write(0, 0, slot.Row.Value, Heading);
                continue;
            }

            DrawLabel(area.Part(0, 0, left - 1, 1), slot.Row, fault);
            DrawValue(cell, slot.Row, focused && own == position);
            (slot.InMatrix ? cell : area).OnTouch(touch => Touched(touch.Gesture, own, focused, touched));
        }
    }

    public void Close() => (Editor, refusal) = (null, null);

    private static List<Slot> Lay(List<FormRow> rows)
    {
        var (line, column, next) = (-1, 0, 0);
        return [.. rows.Select((row, index) =>
        {
            (line, column) = row.Continues ? (line, column + 1) : (line + 1, 0);
            var inMatrix = row.Continues || rows.ElementAtOrDefault(index + 1)?.Continues == true;
            return new Slot(row, line, column, inMatrix, row.IsHeading ? null : next++);
        })];
    }

    private static void DrawLabel(Canvas area, FormRow row, Exception? fault)
    {
        var isFaulty = row.Key is { } key && Faults.Keys(fault).Any(faulty => $"{faulty}.".StartsWith($"{key}.", StringComparison.Ordinal));
        area.Write(0, 0, (isFaulty ? "!" : " ") + row.Label, isFaulty ? Theme.Error : Theme.Text);
    }

    private void DrawValue(Canvas cell, FormRow row, bool isSelected)
    {
        if (isSelected && Editor is not null)
        {
            Editor.Draw(cell);
            return;
        }

        var style = isSelected ? Theme.Selected : row.Set is null ? Theme.Text : Theme.Strong;
        var end = cell.Write(0, 0, row.Value == "" ? "–" : row.Value, style);
        cell.From(end + 1).Write(0, 0, row.Unit, Theme.Dim);
    }

    private void Touched(Gesture gesture, int row, bool focused, Action? touched)
    {
        var again = focused && row == position && gesture == Gesture.Press;
        touched?.Invoke();
        Move(gesture switch { Gesture.WheelUp => -1, Gesture.WheelDown => 1, _ => row - position });
        if (again)
        {
            Edit(Selected!);
        }
    }

    private void Move(int by)
    {
        position = Math.Clamp(position + by, 0, source().Count(row => !row.IsHeading) - 1);
        Close();
    }

    private void Edit(FormRow row)
    {
        Editor = row.Open is null && row.Choices.Count == 0 ? new LineEditor(row.Value) : null;
        row.Open?.Invoke();
        if (row.Choices.Count > 0)
        {
            Nudge(row, 1);
        }
    }

    private void Nudge(FormRow row, int direction)
    {
        if (row.Set is not null && row.Nudged(direction) is { } value)
        {
            Set(row, value);
        }
    }

    private void Set(FormRow row, string value)
    {
        try
        {
            row.Set!(value);
            Close();
        }
        catch (InputException error)
        {
            refusal = Faults.Words(error);
        }
    }

    /// <param name="Position">Among the rows that can be selected; null for a heading.</param>
    private sealed record Slot(FormRow Row, int Line, int Column, bool InMatrix, int? Position);
}
