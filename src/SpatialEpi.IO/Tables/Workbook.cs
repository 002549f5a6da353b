using System.Globalization;
using System.IO.Compression;
using System.Text;
using ExcelDataReader;
using SpatialEpi.Input;
using SpatialEpi.Text;

namespace SpatialEpi.Tables;

/// <summary>Reads one sheet of an Excel workbook as text, with invariant numbers and ISO dates.</summary>
internal static class Workbook
{
    public const int MaxUnpackedBytes = 1024 * TextFile.Megabyte;

    public static bool IsOne(byte[] bytes) => IsZip(bytes) || bytes is [0xD0, 0xCF, 0x11, 0xE0, ..];

    public static IEnumerable<Row> Rows(byte[] bytes, string file, TableOptions options)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        using var reader = Guard(file, () => Open(bytes, file));
        Guard(file, () => GoToSheet(reader, file, options));
        for (var line = 1; Guard(file, reader.Read); line++)
        {
            yield return new Row(line, [.. Enumerable.Range(0, reader.FieldCount).Select(column => AsText(reader.GetValue(column)))]);
        }
    }

    private static bool IsZip(byte[] bytes) => bytes is [(byte)'P', (byte)'K', 3, 4, ..];

    private static IExcelDataReader Open(byte[] bytes, string file)
    {
        using var zip = IsZip(bytes) ? new ZipArchive(new MemoryStream(bytes)) : null;
        return zip?.Entries.Sum(entry => (double)entry.Length) > MaxUnpackedBytes
            ? throw new InputException(
                new Origin(file), $"The workbook unpacks to more than {MaxUnpackedBytes / TextFile.Megabyte} MB.", "Cut it down.")
            : ExcelReaderFactory.CreateReader(new MemoryStream(bytes));
    }

    private static bool GoToSheet(IExcelDataReader reader, string file, TableOptions options)
    {
        var passed = new List<string>();
        do
        {
            if (options.Sheet is null ? reader.RowCount > 1 && reader.FieldCount > 1 : Names.Key(reader.Name) == Names.Key(options.Sheet))
            {
                return true;
            }

            passed.Add(reader.Name);
        }
        while (reader.NextResult());

        reader.Reset();
        return options.Sheet is null
            ? false
            : throw new InputException(options.Origin, $"{file} has no sheet \"{options.Sheet}\".", Names.Suggest(options.Sheet, passed));
    }

    private static string AsText(object? value) => value switch
    {
        DateTime date => date.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture)?.Trim() ?? "",
    };

    // A damaged workbook fails inside the library in many ways, which all mean the same to a user.
    private static T Guard<T>(string file, Func<T> step)
    {
        try
        {
            return step();
        }
        catch (Exception error) when (error is not (InputException or OutOfMemoryException))
        {
            throw new InputException(
                new Origin(file), "This is not a workbook that can be read.", "Save it as xlsx or CSV, without a password.");
        }
    }
}
