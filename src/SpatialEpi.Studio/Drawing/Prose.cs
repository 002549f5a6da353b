namespace SpatialEpi.Studio;

/// <summary>Paragraphs and tables, laid out as lines of a given width.</summary>
internal sealed class Prose(int width)
{
    private const int Gap = 2;

    private readonly List<(string Text, Style Style)> lines = [];

    public int Count => lines.Count;

    public Prose Add(string text, Style style)
    {
        lines.AddRange(text.Split('\n').SelectMany(paragraph => Wrap(paragraph, width)).Select(line => (line, style)));
        return this;
    }

    /// <summary>Adds each text with an empty line after it.</summary>
    public Prose Paragraphs(IEnumerable<string> texts, Style style) =>
        texts.Aggregate(this, (prose, text) => prose.Add(text + "\n", style));

    /// <summary>Wraps cells at their spaces. Columns that still do not fit follow as another table, with the first column again.</summary>
    public Prose Add(SummaryTable table)
    {
        List<IReadOnlyList<string>> rows = [table.Columns, .. table.Rows];
        var columns = table.Columns
            .Select((_, index) => new Column([.. rows.Select(row => row.ElementAtOrDefault(index) ?? "")], width)).ToList();
        List<Column> block = [columns[0]];
        foreach (var column in columns.Skip(1))
        {
            if (block.Count > 1 && block.Sum(other => other.Least + Gap) + column.Least > width)
            {
                Add(block);
                block = [columns[0]];
            }

            block.Add(column);
        }

        return Add(block);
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

    private Prose Add(List<Column> block)
    {
        var spare = Math.Max(width + Gap - block.Sum(column => column.Least + Gap), 0);
        var rooms = block.ConvertAll(column => column.Least);
        foreach (var (index, column) in block.Index().OrderBy(column => column.Item.Most - column.Item.Least))
        {
            var more = Math.Min(column.Most - column.Least, spare);
            (rooms[index], spare) = (column.Least + more, spare - more);
        }

        for (var row = 0; row < block[0].Cells.Length; row++)
        {
            var cells = block.Zip(rooms, (column, room) => Wrap(column.Cells[row], room).ToList()).ToList();
            for (var line = 0; line < cells.Max(cell => cell.Count); line++)
            {
                var text = string.Concat(cells.Zip(rooms, (cell, room) => Pad(cell.ElementAtOrDefault(line) ?? "", room + Gap)));
                lines.Add((text.TrimEnd(), row == 0 ? Theme.Accent : Theme.Text));
            }
        }

        return Add("", Theme.Text);
    }

    /// <summary>A heading and its cells, with the widths of the longest word and of the longest cell.</summary>
    private sealed class Column(string[] cells, int widest)
    {
        public string[] Cells => cells;

        public int Least { get; } = Math.Min(cells.SelectMany(cell => cell.Split(' ')).Max(Canvas.WidthOf), widest / 2);

        public int Most { get; } = cells.Max(Canvas.WidthOf);
    }
}
