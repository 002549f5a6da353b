namespace SpatialEpi.Studio;

/// <summary>Paragraphs and tables, laid out as lines of a given width.</summary>
internal sealed class Prose(int width)
{
    private const int Gap = 2, NarrowestColumn = 6;

    private readonly List<(string Text, Style Style)> lines = [];

    public int Count => lines.Count;

    public Prose Add(string text, Style style)
    {
        lines.AddRange(text.Split('\n').SelectMany(paragraph => Wrap(paragraph, width)).Select(line => (line, style)));
        return this;
    }

    /// <summary>Adds each text with an empty line after it.</summary>
    public Prose Paragraphs(IEnumerable<string> texts, Style style) => texts.Aggregate(this, (prose, text) => prose.Add(text + "\n", style));

    /// <summary>Narrows the widest columns until the table fits, and wraps their cells.</summary>
    public Prose Add(SummaryTable table)
    {
        int Widest(int column) => table.Rows.Append(table.Columns).Max(row => column < row.Count ? Canvas.WidthOf(row[column]) : 0);
        int[] widths = [.. table.Columns.Select((_, column) => Math.Min(Widest(column), width))];
        while (widths.Sum() + (Gap * (widths.Length - 1)) > width && widths.Max() > NarrowestColumn)
        {
            widths[Array.LastIndexOf(widths, widths.Max())]--;
        }

        foreach (var row in table.Rows.Prepend(table.Columns).Where(row => row.Any(cell => cell != "")))
        {
            var cells = row.Zip(widths, (cell, room) => (Lines: Wrap(cell, room).ToList(), Room: room)).ToList();
            lines.AddRange(Enumerable.Range(0, cells.Max(cell => cell.Lines.Count)).Select(line => (
                string.Concat(cells.Select(cell => Pad(cell.Lines.ElementAtOrDefault(line) ?? "", cell.Room + Gap))).TrimEnd(),
                row == table.Columns ? Theme.Accent : Theme.Text)));
        }

        return Add("", Theme.Text);
    }

    public void Draw(Canvas canvas, int first = 0)
    {
        foreach (var (y, (text, style)) in lines.Skip(first).Take(canvas.Height).Index())
        {
            canvas.Write(0, y, text, style);
        }
    }

    private static string Pad(string text, int room) => text + new string(' ', Math.Max(room - Canvas.WidthOf(text), 0));

    // At spaces where there are any, else within the word.
    private static IEnumerable<string> Wrap(string text, int room)
    {
        var line = new List<(string Text, int Width)>();
        foreach (var letter in Canvas.Letters(text))
        {
            line.Add(letter);
            if (line.Count > 1 && line.Sum(each => each.Width) > room)
            {
                var space = line.FindLastIndex(each => each.Text == " ");
                yield return string.Concat(line.Take(space > 0 ? space : line.Count - 1).Select(each => each.Text));
                line.RemoveRange(0, space > 0 ? space + 1 : line.Count - 1);
            }
        }

        yield return string.Concat(line.Select(each => each.Text));
    }
}
