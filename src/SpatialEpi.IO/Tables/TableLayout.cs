using SpatialEpi.Input;

namespace SpatialEpi.Tables;

/// <summary>Tells a table's header and body from the titles above them and the total and notes below.</summary>
internal static class TableLayout
{
    private const int MaxTitleRows = 100;

    /// <param name="rows">Every row that is not empty.</param>
    public static (Row Header, List<Row> Body) Find(List<Row> rows, string file, string? knownColumn)
    {
        var usual = rows.Take(1000).CountBy(row => row.Filled).OrderBy(count => (count.Key > 1, count.Value, count.Key))
            .LastOrDefault().Key;
        var top = rows.GetRange(0, Math.Min(rows.Count, MaxTitleRows + 3));
        var start = knownColumn is null ? -1 : top.FindIndex(row => row.Filled >= Math.Min(usual, 2) && Has(row, knownColumn));
        start = start >= 0 ? start : GuessHeader(top, usual);

        var end = rows.Count;
        while (end > start + 1 && IsNote(rows[end - 1], rows[start]))
        {
            end--;
        }

        var firstTotal = rows.FindIndex(row => row[0].Equals("total", StringComparison.OrdinalIgnoreCase));
        end -= firstTotal == end - 1 && firstTotal > start + 1 ? 1 : 0;

        // Files that were joined end to end repeat their header.
        var repeats = end > 0 && !HasValue(rows[start]);
        var body = rows.Take(end).Skip(start + 1).Where(row => !repeats || !row.Cells.AsSpan().SequenceEqual(rows[start].Cells)).ToList();
        if (body.Count == 0)
        {
            throw new InputException(new Origin(file), "The table has no rows.", "It needs a row of column names, then the data.");
        }

        RefuseLongRows(rows[start], body, file);
        return (rows[start], body);
    }

    // The header is the last full row of words above the values or, when its own names are numbers or codes, the first full row.
    private static int GuessHeader(List<Row> top, int usual)
    {
        var full = Enumerable.Range(0, top.Count).Where(i => CouldBeHeader(top[i], usual)).ToList();
        var words = full.FindAll(i => !HasValue(top[i]) && !IsSpoiltData(top[i], top));
        var values = words.Count == 0 ? -1 : top.FindIndex(words[0], IsData);
        var mostlyValues = values >= 0 && top.Skip(values).Count(HasValue) * 2 > top.Count - values && top.Take(values).Count(IsData) < 2;
        return mostlyValues ? words.Last(i => i < values) : full.FirstOrDefault();
    }

    // A matrix may leave its corner empty, and may have one caption repeated over all its columns.
    private static bool CouldBeHeader(Row row, int usual) =>
        row.Filled + (row[0].Length == 0 && usual > 2 ? 1 : 0) >= usual
        && (row.Filled < 4 || row.Cells.Skip(1).Where(cell => cell.Length > 0).Distinct().Skip(1).Any());

    // A row whose number is mistyped still shares names with the rows around it, which a header does not.
    private static bool IsSpoiltData(Row row, List<Row> top) =>
        top.Exists(other => IsData(other) && row.Cells.Take(2).Where((cell, i) => cell.Length > 0 && cell == other[i]).Any());

    // "Year:, 2011" belongs to the title.
    private static bool IsData(Row row) => HasValue(row) && !row[0].EndsWith(':');

    private static bool Has(Row row, string column) => row.Cells.Any(cell => Names.Key(cell) == Names.Key(column));

    private static bool HasValue(Row row) =>
        row.Cells.Any(cell => cell.Length > 0 && (NumberText.IsMissing(cell) || NumberText.IsNumber(cell)));

    private static bool IsNote(Row row, Row header) =>
        row.Filled < header.Filled && !HasValue(row) && row.Cells.Any(cell => cell.Contains(' ') && !char.IsAsciiDigit(cell[0]));

    private static void RefuseLongRows(Row header, List<Row> body, string file)
    {
        var width = header.Cells.Length;
        if (body.Find(row => row.Cells.Length > width && row.Cells.Skip(width).Any(cell => cell.Length > 0)) is { Cells: not null } row)
        {
            throw new InputException(
                new Origin(file, row.Line),
                $"This row has {row.Cells.Length} cells, but the header on line {header.Line} has {width}.",
                "Put quotes around any name or number that holds the separator.");
        }
    }
}
