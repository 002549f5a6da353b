using SpatialEpi.Geometry;
using SpatialEpi.Input;
using SpatialEpi.Tables;

namespace SpatialEpi.Maps;

/// <summary>The residents of each zone, from a field of the map or from a table.</summary>
internal static class Populations
{
    public static double[] FromField(FieldTable table, ZoneGroups groups, string name, MapRequest request, MapNotes notes)
    {
        var origin = request.OriginOf("population");
        var field = table.Require(name, origin);
        var values = table.Numbers(field);
        if (Array.FindIndex(values, value => value is not (null or (>= 0 and < double.PositiveInfinity))) is var bad and >= 0)
        {
            var zone = groups.Labels.Where((_, i) => groups.Members[i].Contains(bad)).First();
            throw new InputException(
                origin, $"{field} of \"{zone}\" is \"{table.Features[bad][field]}\", not a number of people.",
                "Choose another field, or mend that value.");
        }

        var zones = groups.Labels.Zip(groups.Members, (label, members) => (label, values: Array.ConvertAll(members, i => values[i])))
            .ToList();
        Warn(notes, $"{field} is empty, and taken as 0, in", zones.Where(zone => zone.values.Contains(null)).Select(zone => zone.label));
        Warn(
            notes,
            $"{field} is summed over a zone's features. Check that it is not the zone's total repeated, since all are equal in",
            zones.Where(zone => zone.values is [> 0, _, ..] && zone.values.Distinct().Count() == 1).Select(zone => zone.label));
        return [.. zones.Select(zone => zone.values.Sum() ?? 0)];
    }

    public static double[] FromTable(Region region, PopulationTable source, Origin origin, MapNotes notes)
    {
        var table = Table.Read(source.Path, source.Options with { Origin = origin, KnownColumn = source.ZoneColumn ?? source.ValueColumn });
        notes.Files.Add(source.Path);
        var index = region.IndexZones();
        var key = source.ZoneColumn is { } named ? table.Column(named, origin)
            : Enumerable.Range(0, table.Columns.Count).MaxBy(column => Matched(column) - (IsNumeric(table, column) ? 0.5 : 0));
        var rows = table.Rows.ToLookup(row => index.Find(row[key]));
        RequireOneRowEach(region, table, key, rows);
        var value = source.ValueColumn is { } given ? table.Column(given, origin) : OnlyNumbers(table, key, index, origin);
        if (rows[-1].Select(row => row[key]).ToList() is { Count: > 0 } unused)
        {
            notes.Warnings.Add(
                $"Ignored {Counted.Of(unused.Count, "row")} of {table.File} with no zone on the map: {Names.List(unused, 5)}.");
        }

        var joined = region.Zones.Select((_, zone) => rows[zone].First()).ToList();
        WarnOfThousands(table, joined, value, notes);
        return [.. joined.Select(row => table.Number(row, value) is >= 0 and var people
            ? people
            : throw new InputException(table.At(row, value), "A population cannot be negative.", "Mend that value."))];

        int Matched(int column) => table.Rows.Select(row => index.Find(row[column])).Where(zone => zone >= 0).Distinct().Count();
    }

    // 345.678 people is more likely to be 345,678.
    private static void WarnOfThousands(Table table, List<Row> rows, int column, MapNotes notes)
    {
        var split = rows.FindAll(row => !double.IsInteger(table.Number(row, column)));
        if (table.Options.DecimalMark is null && split.Count > 0 && split.TrueForAll(row => NumberText.Parse(row[column], ',') >= 1000))
        {
            notes.Warnings.Add(
                $"\"{split[0][column]}\" in {table.File} is read as a fraction. If its point separates thousands, remove the points.");
        }
    }

    private static void RequireOneRowEach(Region region, Table table, int key, ILookup<int, Row> rows)
    {
        if (region.Zones.Where((_, zone) => !rows.Contains(zone)).Select(zone => zone.Name).ToList() is [var first, ..] missing)
        {
            var remedy = region.IndexZones().Find(table.Header[key]) >= 0
                ? "This line was taken for the header. Check its number, and that a row of column names is above it."
                : Names.Nearest(first, rows[-1].Select(row => row[key])) is { } nearest ? $"Is \"{nearest}\" meant to be \"{first}\"?"
                : "Add the rows, or choose with zone the map's field that the table uses.";
            throw new InputException(
                table.At(table.Header, key), $"No row names {Counted.Of(missing.Count, "zone")}: {Names.List(missing, 5)}.", remedy);
        }

        if (rows.FirstOrDefault(group => group.Key >= 0 && group.Count() > 1)?.ToList() is [var earlier, var later, ..])
        {
            throw new InputException(
                table.At(later, key), $"\"{later[key]}\" already has a row, on line {earlier.Line}.", "Keep one row for each zone.");
        }
    }

    // Other columns of codes do not count.
    private static int OnlyNumbers(Table table, int key, NameIndex zones, Origin origin)
    {
        var joined = table.Rows.Where(row => zones.Find(row[key]) >= 0).ToList();
        var numeric = Enumerable.Range(0, table.Columns.Count)
            .Where(column =>
                column != key && IsNumeric(table, column) && joined.Exists(row => zones.Find(row[column]) != zones.Find(row[key])))
            .ToList();
        return numeric is [var only] ? only : throw new InputException(
            origin,
            $"It is not clear which column of {table.File} holds the population: {Names.List([.. table.Columns])}.",
            "Name it with value in the population table (--population-column).");
    }

    private static bool IsNumeric(Table table, int column) =>
        table.Rows.Count(row => NumberText.IsNumber(row[column])) * 2 > table.Rows.Count;

    private static void Warn(MapNotes notes, string sentence, IEnumerable<string> zones)
    {
        if (zones.ToList() is { Count: > 0 } names)
        {
            notes.Warnings.Add($"{sentence} {Names.List(names, 5)}.");
        }
    }
}
