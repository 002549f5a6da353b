using SpatialEpi.Input;
using SpatialEpi.Tables;

namespace SpatialEpi.Scenarios;

/// <summary>Two zones as a table spells them, and the cell that holds the number between them.</summary>
internal readonly record struct Pair(string Origin, string Destination, Row Row, int Column);

/// <summary>The columns of a long table that the user named.</summary>
internal sealed record PairColumns(string? Origin, string? Destination, string? Value, Func<string, Origin> OriginOf);

/// <summary>
/// Walks an origin-destination table: long, with a row for each pair, or wide, with origins down and destinations across.
/// </summary>
internal static class ZonePairs
{
    private static readonly string[] OriginWords = ["orig", "from", "source", "home", "resid", "usual"];
    private static readonly string[] DestinationWords = ["dest", "to", "target", "work", "place of work"];

    public static IEnumerable<Pair> Of(Table table, NameIndex zones, PairColumns named)
    {
        var all = Enumerable.Range(0, table.Columns.Count).ToList();
        var across = all.Skip(1).Count(column => zones.Find(table.Columns[column]) >= 0);
        var hasNoHeader = all.Count == 3 && table.Columns.Take(2).All(name => zones.Find(name) >= 0)
            && NumberText.IsNumber(table.Columns[2]);
        if (named is { Origin: null, Destination: null, Value: null } && across > 0 && !hasNoHeader)
        {
            return Wide(table, zones, all);
        }

        var holdZones = all.FindAll(column => HoldsZones(table, column, zones));
        var from = Named(table, named.Origin, named.OriginOf("origin")) ?? ByHeader(table, holdZones, OriginWords);
        var to = Named(table, named.Destination, named.OriginOf("destination")) ?? ByHeader(table, holdZones, DestinationWords);
        from ??= holdZones.Cast<int?>().FirstOrDefault(column => column != to);
        to ??= holdZones.Cast<int?>().FirstOrDefault(column => from is not null && Differ(table, from.Value, column!.Value, zones));
        var (first, second) = from is null || to is null ? (0, 1) : (from.Value, to.Value);
        var value = Named(table, named.Value, named.OriginOf("value")) ?? OnlyNumbers(table, all.Except([first, second]), holdZones, named);
        return (hasNoHeader ? table.Rows.Prepend(table.Header) : table.Rows).Select(row => new Pair(row[first], row[second], row, value));
    }

    private static IEnumerable<Pair> Wide(Table table, NameIndex zones, List<int> all)
    {
        var first = all.Skip(1).First(column => zones.Find(table.Columns[column]) >= 0);
        var label = all.Take(first).FirstOrDefault(column => HoldsZones(table, column, zones));
        var destinations = all.FindAll(
            column => column > label && table.Columns[column].Length > 0 && (column >= first || HoldsNumbers(table, column)));
        return table.Rows.SelectMany(row => destinations.Select(column => new Pair(row[label], table.Columns[column], row, column)));
    }

    private static int? Named(Table table, string? name, Origin origin) => name is null ? null : table.Column(name, origin);

    private static int? ByHeader(Table table, List<int> columns, string[] words) => columns.Cast<int?>().FirstOrDefault(column =>
        Names.Key(table.Columns[column!.Value]) is var name
        && words.Any(word => word.Length > 2 ? name.Contains(word, StringComparison.Ordinal) : name.Split(' ', '_')[0] == word));

    // Codes of zones are numbers too, so a column that holds none is preferred.
    private static int OnlyNumbers(Table table, IEnumerable<int> others, List<int> holdZones, PairColumns named)
    {
        var numeric = others.Where(column => table.Columns[column].Length > 0 && HoldsNumbers(table, column)).ToList();
        var candidates = numeric.Count > 1 ? numeric.Except(holdZones).ToList() : numeric;
        return candidates is [var only] ? only : throw new InputException(
            named.OriginOf("value"),
            $"Cannot tell which column of {table.File} holds the numbers, and its header names no zone.",
            $"Name the columns with origin, destination and value, from {Names.List(table.Columns)}.");
    }

    private static bool HoldsZones(Table table, int column, NameIndex zones) =>
        table.Rows.Select(row => row[column]).Distinct().Any(cell => zones.Find(cell) >= 0);

    private static bool HoldsNumbers(Table table, int column) => table.Rows.Take(100).Any(row => NumberText.IsNumber(row[column]));

    // A zone's code and its name may stand side by side.
    private static bool Differ(Table table, int first, int second, NameIndex zones) =>
        table.Rows.Any(row => zones.Find(row[first]) is var one and >= 0 && zones.Find(row[second]) is var other and >= 0 && one != other);
}
