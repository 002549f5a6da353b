using System.Globalization;
using System.Text.RegularExpressions;
using SpatialEpi.Input;

namespace SpatialEpi.Tables;

/// <summary>Reads dates in their usual spellings. A week or a month stands for its first day; a time of day is dropped.</summary>
internal static partial class Dates
{
    // English, Spanish, French, German and Portuguese, without accents. Three letters or more of a name will do.
    private static readonly string[] Months =
    [
        "january enero janvier januar janeiro", "february febrero fevrier februar fevereiro", "march marzo mars marz mrz marco",
        "april abril avril", "may mayo mai maio", "june junio juin juni junho", "july julio juillet juli julho",
        "august agosto aout", "september septiembre setiembre septembre setembro", "october octubre octobre oktober outubro",
        "november noviembre novembre novembro", "december diciembre decembre dezember dezembro",
    ];

    private static readonly HashSet<string> Fillers =
    [
        .. "de del of the st nd rd th o er mon tue tues wed thu thur thurs fri sat sun lun mie jue vie sab dom".Split(' '),
        .. "monday tuesday wednesday thursday friday saturday sunday lunes martes miercoles jueves viernes sabado domingo".Split(' '),
    ];

    /// <summary>Whether a column holds dates rather than plain numbers, going by its first value.</summary>
    public static bool AreIn(Table table, int column) =>
        table.Rows.Select(row => row[column]).FirstOrDefault(cell => !NumberText.IsMissing(cell)) is { } first
        && Enum.GetValues<DateOrder>().Any(order => Parse(first, order) is not null)
        && (!NumberText.IsNumber(first) || first.Length >= 8);

    /// <summary>
    /// What to do about times that fit no run, if they look like a spreadsheet's day numbers for 1954 to 2064; else null.
    /// </summary>
    public static string? SerialRemedy(Table table, int column) =>
        table.Rows.Select(row => NumberText.Parse(row[column].Replace(',', '.'), '.')).OfType<double>().ToList() is [var first, ..] days
        && days.TrueForAll(day => day is >= 20_000 and <= 60_000)
            ? $"{first} looks like Excel's serial number for {DateTime.FromOADate(first):yyyy-MM-dd}. "
                + "Format the column as dates and save it again."
            : null;

    /// <summary>The date of each row, null where it is missing. Refuses a column that can be read in two orders.</summary>
    public static DateOnly?[] Read(Table table, int column)
    {
        var cells = table.Rows.Select(row => row[column]).Where(cell => !NumberText.IsMissing(cell)).Distinct().ToList();
        var readings = Orders(table, cells).Select(order => cells.ToDictionary(cell => cell, cell => Parse(cell, order))).ToList();
        var best = readings.MinBy(reading => reading.Values.Count(date => date is null))!;
        if (cells.Find(cell => best[cell] is null) is { } unread)
        {
            throw Fault(
                table, column, unread, "is not a date, or not in the order of the others", "Write dates like 2009-04-17 or 2009-W16.");
        }

        foreach (var other in readings.Where(reading => !reading.ContainsValue(null)))
        {
            if (cells.Find(cell => other[cell] != best[cell]) is { } twofold)
            {
                throw Fault(table, column, twofold, $"could be {best[twofold]:yyyy-MM-dd} or {other[twofold]:yyyy-MM-dd}",
                    "Say which, with date_order = \"dmy\", \"mdy\" or \"ymd\" beside the file's name.");
            }
        }

        return [.. table.Rows.Select(row => best.GetValueOrDefault(row[column]))];
    }

    /// <param name="order">Counts only where neither a month's name nor a leading year shows it.</param>
    public static DateOnly? Parse(string text, DateOrder order)
    {
        var plain = text.Length > 60 ? "" : TimeOfDay().Replace(Names.Key(text), "");
        var words = Word().Matches(plain).Select(word => word.Value).Where(word => !Fillers.Contains(word)).ToArray();
        return words switch
        {
            [{ Length: 8 } digits] => Day(digits[..4], digits[4..6], digits[6..]),
            [{ Length: 4 } year, "w" or "kw" or "s" or "week" or "semana", var week, .. { Length: < 2 } day] when IsDigits(year) =>
                Week(year, week, day.FirstOrDefault("1")),
            ["w" or "kw" or "s" or "week" or "semana", var week, { Length: 4 } year] => Week(year, week, "1"),
            [{ Length: 4 } year, "m", var month] => Day(year, month, "1"),
            [{ Length: 4 } year, var month, .. { Length: < 2 } day] when IsDigits(year) => Day(year, month, day.FirstOrDefault("1")),
            [var month, var year] when year.Length == 4 || (!IsDigits(month) && Whole(year) > 31) => Day(year, month, "1"),
            [var month, var day, var year] when !IsDigits(month) => Day(year, month, day),
            [var day, var month, var year] when !IsDigits(month) || order == DateOrder.Dmy => Day(year, month, day),
            [var first, var second, var third] => order == DateOrder.Mdy ? Day(third, first, second) : Day(first, second, third),
            _ => null,
        };
    }

    // Dates with points put the day first everywhere, and only those with hyphens ever start with a short year.
    private static DateOrder[] Orders(Table table, List<string> cells) =>
        table.Options.DateOrder is { } given ? [given]
        : cells.TrueForAll(cell => cell.AsSpan().Count('.') >= 2) ? [DateOrder.Dmy]
        : cells.TrueForAll(cell => cell.Contains('-')) ? [DateOrder.Dmy, DateOrder.Mdy, DateOrder.Ymd]
        : [DateOrder.Dmy, DateOrder.Mdy];

    private static DateOnly? Day(string yearText, string monthText, string dayText)
    {
        var year = Year(yearText);
        var month = IsDigits(monthText) ? Whole(monthText) : Month(monthText);
        var day = Whole(dayText);
        return year > 0 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month)
            ? new DateOnly(year, month, day)
            : null;
    }

    private static DateOnly? Week(string yearText, string weekText, string dayText)
    {
        var year = Year(yearText);
        var week = Whole(weekText);
        var day = Whole(dayText);
        return year is > 0 and < 9999 && week >= 1 && week <= ISOWeek.GetWeeksInYear(year) && day is >= 1 and <= 7
            ? ISOWeek.ToDateOnly(year, week, (DayOfWeek)(day % 7))
            : null;
    }

    // Two digits are 1969 to 2068, as in POSIX.
    private static int Year(string text) =>
        !IsDigits(text) ? 0 : text.Length == 4 ? Whole(text) : text.Length == 2 ? Whole(text) + (Whole(text) < 69 ? 2000 : 1900) : 0;

    private static int Month(string word) =>
        word.Length < 3 ? 0 : 1 + Array.FindIndex(Months, names => $" {names}".Contains($" {word}", StringComparison.Ordinal));

    private static bool IsDigits(string word) => word.All(char.IsAsciiDigit);

    private static int Whole(string word) => word.Length <= 4 && IsDigits(word) ? int.Parse(word, CultureInfo.InvariantCulture) : 0;

    private static InputException Fault(Table table, int column, string cell, string cause, string remedy) =>
        new(table.At(table.Rows.First(row => row[column] == cell), column), $"\"{cell}\" {cause}.", remedy);

    [GeneratedRegex(@"[ t]\d{1,2}:\d\d.*$")]
    private static partial Regex TimeOfDay();

    [GeneratedRegex(@"[0-9]+|\p{L}+")]
    private static partial Regex Word();
}
