using SpatialEpi.Input;
using SpatialEpi.Toml;

namespace SpatialEpi.Scenarios;

/// <summary>Reads [patches]: who lives where, and a matrix of residence times, of contacts or of trips.</summary>
internal static class PatchReader
{
    public const int MaxPatches = 100_000;

    // Rows such as [0.333333, 0.333333, 0.333333] are meant to sum to 1, and are scaled to do so.
    private const double RowSlack = 1e-5;

    public static PatchSettings Read(TomlSection table, ScenarioContext context)
    {
        var (names, population) = Residents(table, context);
        context.Zones ??= names is null ? null : new NameIndex(names);
        var key = table.OneOf("residence", "contact", "trips");
        var away = key == "trips" ? table.Required("away", share => share.Number(Bounds.Share), "0.3") : 0;
        var links = key is null ? null
            : key == "trips" || table.Value[key]!.Data is string ? LinkTable.Read(table, key, context)
            : table.Optional(key, rows => Matrix(rows, names));
        if (names is null || population is null || links is null || !table.IsSound)
        {
            return null!;
        }

        var matrix = table.Value[key!]!;
        links = key switch
        {
            "trips" => FromTrips(links, away, names, population, matrix),
            "residence" => SummingToOne(links, names, matrix),
            _ => links,
        };
        return new PatchSettings(names, population, key == "contact" ? Mixing.Contact : Mixing.Residence, links);
    }

    private static (IReadOnlyList<string>? Names, IReadOnlyList<double>? Population) Residents(TomlSection table, ScenarioContext context)
    {
        if (context.HasMap)
        {
            return FromMap(table, context);
        }

        if (table.Value["population"]?.Keys is not null)
        {
            return table.Optional("population", source => source.Table(section => FromTable(section, context)), default);
        }

        var names = table.Required("names", list => Distinct(list.List(name => name.Name()), list.Origin), "[\"north\", \"south\"]");
        return (names, table.Required("population", list => People(list, names), "[1000, 1500]"));
    }

    private static (IReadOnlyList<string>?, IReadOnlyList<double>?) FromMap(TomlSection table, ScenarioContext context)
    {
        var (zones, given) = (context.Zones, table.Optional("names", list => list.List(name => name.Name())));
        if (zones is not null && given?.Select(zones.Find).SequenceEqual(Enumerable.Range(0, zones.All.Count)) == false)
        {
            table.Refuse(
                "names", "With a map, the patches are its zones.", $"Leave names out, or list {Names.List(zones.All)} in that order.");
        }

        if (!table.Has("population") && context.Map is { Region.HasPopulation: false })
        {
            table.Refuse("population", "Nobody lives in the map's zones.", "Give population in [map].");
        }

        var residents = context.Map?.Region.Zones.Select(zone => zone.Population).ToList();
        return (zones?.All, table.Optional("population", list => People(list, zones?.All)) ?? residents);
    }

    private static (IReadOnlyList<string>?, IReadOnlyList<double>?) FromTable(TomlSection section, ScenarioContext context)
    {
        var zone = section.Required("zone", name => name.Name(), "\"name\"");
        var value = section.Required("value", name => name.Name(), "\"people\"");
        if (context.Table(section, "table", value) is not { } table || !section.IsSound)
        {
            return default;
        }

        var names = table.Column(zone!, section.OriginOf("zone"));
        var people = table.Column(value!, section.OriginOf("value"));
        return (
            Distinct([.. table.Rows.Select(row => row[names])], new Origin(table.File)),
            [.. table.Rows.Select(row => new TomlValue(table.Number(row, people), table.At(row, people)).Number(Bounds.NonNegative))]);
    }

    private static List<string> Distinct(List<string> names, Origin origin) =>
        names.Count is 0 or > MaxPatches
            ? throw new InputException(origin, $"There are {names.Count} patches.", $"Give 1 to {MaxPatches:N0}.")
        : names.Exists(string.IsNullOrWhiteSpace) ? throw new InputException(origin, "A patch has no name.", "Name each one.")
        : names.CountBy(name => name).FirstOrDefault(count => count.Value > 1).Key is { } twice
            ? throw new InputException(origin, $"Two patches are named \"{twice}\".", "Give each its own name.")
        : names;

    private static List<double> People(TomlValue list, IReadOnlyList<string>? names) =>
        OneEach(list, names) is var people && people.Sum() > 0
            ? people
            : throw list.Fault("Nobody lives in any patch.", "Give at least one some people.");

    private static List<double> OneEach(TomlValue list, IReadOnlyList<string>? names) =>
        list.Numbers(names?.Count ?? list.Items?.Count ?? 0, Bounds.NonNegative, $"a list of {names?.Count} numbers, one for each patch");

    private static List<Link> Matrix(TomlValue rows, IReadOnlyList<string>? names) => names is not null && rows.Items?.Count != names.Count
        ? throw rows.Expected($"a list of {names.Count} rows, one for each patch, or the name of a table")
        : [.. rows.List(row => OneEach(row, names))
            .SelectMany((row, i) => row.Select((weight, j) => new Link(i, j, weight)))
            .Where(link => link.Weight > 0)];

    private static List<Link> SummingToOne(List<Link> links, IReadOnlyList<string> names, TomlValue matrix)
    {
        var sums = RowSums(links, names.Count);
        var faults = Enumerable.Range(0, names.Count)
            .Where(i => Math.Abs(sums[i] - 1) > RowSlack)
            .Take(TomlSection.MaxProblems)
            .Select(i => new Problem(
                (matrix.Items?[i] ?? matrix).Origin,
                $"The row of \"{names[i]}\" sums to {sums[i]:G10}.",
                "It must sum to 1: it shares out the time of that patch's residents."))
            .ToList();
        return faults.Count > 0
            ? throw new InputException(faults)
            : links.ConvertAll(link => link with { Weight = link.Weight / sums[link.From] });
    }

    // P[i, j] = away × trips[i, j] / population[i], and the diagonal takes the rest.
    private static List<Link> FromTrips(
        List<Link> trips, double away, IReadOnlyList<string> names, IReadOnlyList<double> population, TomlValue file)
    {
        var links = trips.Where(trip => trip.From != trip.To && away > 0)
            .Select(trip => trip with { Weight = away * trip.Weight / population[trip.From] }).ToList();
        var sums = RowSums(links, names.Count);
        if (Enumerable.Range(0, names.Count).Where(i => sums[i] > 1 + 1e-12).Select(i => names[i]).ToList() is [_, ..] overfull)
        {
            throw file.Fault(
                $"Trips would take more than all the time of the residents of {Names.List(overfull)}.",
                double.IsFinite(sums.Max())
                    ? $"Lower away to {away / sums.Max():G3} or less, or check that trips are per day."
                    : "Give them residents.");
        }

        links.AddRange(sums.Select((sum, i) => new Link(i, i, 1 - sum)).Where(link => link.Weight > 0));
        return [.. links.OrderBy(link => link.From).ThenBy(link => link.To)];
    }

    private static double[] RowSums(List<Link> links, int count)
    {
        var sums = new double[count];
        links.ForEach(link => sums[link.From] += link.Weight);
        return sums;
    }
}
