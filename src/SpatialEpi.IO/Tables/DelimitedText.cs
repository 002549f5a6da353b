using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;
using SpatialEpi.Input;

namespace SpatialEpi.Tables;

/// <summary>Splits text into cells at commas, semicolons, tabs, bars or, between plain numbers, spaces.</summary>
internal static class DelimitedText
{
    private const int SampleLines = 200;

    public static (IEnumerable<Row> Rows, char Separator) Rows(string text, string file)
    {
        if (text.Contains('\0'))
        {
            throw new InputException(new Origin(file), "This is not a table.", "Save it as CSV or xlsx.");
        }

        using var reader = new StringReader(text);
        var sample = Enumerable.Range(0, SampleLines).Select(_ => reader.ReadLine()).OfType<string>().ToList();
        var declared = sample.FirstOrDefault()?.Trim('"') is ['s' or 'S', 'e' or 'E', 'p' or 'P', '=', not '"' and var mark, ..]
            ? mark
            : (char?)null;
        var separator = declared ?? Guess(sample);
        return (Split(text, separator, file).Skip(declared is null ? 0 : 1).Where(row => !IsFence(row)), separator);
    }

    // A table copied from Markdown.
    private static bool IsFence(Row row) => row.Cells is [['`', '`', '`', ..]];

    // The separator is the mark that most lines hold equally often.
    private static char Guess(List<string> lines)
    {
        var (best, score) = "\t;,|".Select(mark => (mark, score: Agreement(lines, mark))).MaxBy(candidate => candidate.score);
        var spaced = lines.Count(
            line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries) is { Length: > 1 } parts && parts.All(NumberText.IsNumber));
        return spaced > score ? ' ' : score > 0 ? best : ',';
    }

    private static int Agreement(List<string> lines, char mark) =>
        lines.Select(line => string.Concat(line.Split('"').Where((_, part) => part % 2 == 0)))
            .Where(line => mark != ',' || !HasDecimalComma(line))
            .CountBy(line => line.AsSpan().Count(mark))
            .Select(count => count.Key > 0 ? count.Value : 0)
            .DefaultIfEmpty()
            .Max();

    private static bool HasDecimalComma(string line) => line.Split(';', '\t') is { Length: > 1 } cells && cells.Any(NumberText.IsNumber);

    private static IEnumerable<Row> Split(string text, char separator, string file)
    {
        var settings = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = char.IsControl(separator) ? "\t" : separator.ToString(),
            IgnoreBlankLines = false,
            BadDataFound = null,
            TrimOptions = separator == ' ' ? TrimOptions.None : TrimOptions.Trim,
            WhiteSpaceChars = separator == ' ' ? [] : [' '],
        };
        using var parser = new CsvParser(new StringReader(text), settings);
        for (var line = 1; parser.Read(); line = parser.RawRow + 1)
        {
            if (parser.RawRow > line && parser.RawRecord.AsSpan().Count('"') % 2 == 1)
            {
                throw new InputException(new Origin(file, line), "A quoted cell runs on into the next rows.", "Close its quotation mark.");
            }

            var cells = Array.ConvertAll(parser.Record!, Clean);
            yield return new Row(line, separator == ' ' ? Array.FindAll(cells, cell => cell.Length > 0) : cells);
        }
    }

    // ="09002" and '=1+1 are how text is kept from a spreadsheet's arithmetic.
    private static string Clean(string cell) => cell.Trim() switch
    {
        ['=', '"', .. var inner, '"'] => inner,
        ['\'', '=' or '+' or '-' or '@', ..] guarded => guarded[1..],
        var plain => plain,
    };
}
