using SpatialEpi.Input;
using SpatialEpi.Tables;
using SpatialEpi.Toml;

namespace SpatialEpi.Scenarios;

/// <summary>Matches an origin-destination table to the zones, and sums it into links.</summary>
internal sealed class LinkTable
{
    private readonly NameIndex zones;
    private readonly Dictionary<string, string> renamed;
    private readonly Dictionary<string, int> positions = [];
    private readonly Dictionary<(int From, int To), double> sums = [];
    private readonly List<string> strangers = [];
    private readonly double dropped;
    private readonly long listedPairs;
    private readonly Origin? firstGap;

    private LinkTable(Table table, NameIndex zones, IEnumerable<Pair> pairs, Dictionary<string, string> renamed)
    {
        (this.zones, this.renamed) = (zones, renamed);
        foreach (var (origin, destination, row, column) in pairs)
        {
            var (from, to) = (Position(origin), Position(destination));
            if (from < 0 || IsTotal(destination))
            {
                continue;
            }

            listedPairs++;
            var cell = table.NumberOrNull(row, column);
            firstGap ??= cell is null && row[column] is not ("" or "-") ? table.At(row, column) : null;
            var value = new TomlValue(cell ?? 0, table.At(row, column)).Number(Bounds.NonNegative);
            if (to < 0)
            {
                dropped += value;
            }
            else if (value > 0)
            {
                sums[(from, to)] = sums.GetValueOrDefault((from, to)) + value;
            }
        }

        Links = [.. sums.Select(sum => new Link(sum.Key.From, sum.Key.To, sum.Value)).OrderBy(link => link.From).ThenBy(link => link.To)];
    }

    private enum Outside { Refuse, Ignore }

    private List<Link> Links { get; }

    /// <summary>The links of the table that a key of [patches] names; null when that or the zones are faulty.</summary>
    public static List<Link>? Read(TomlSection section, string key, ScenarioContext context)
    {
        var columns = new PairColumns(section.Text("origin"), section.Text("destination"), section.Text("value"), section.OriginOf);
        var outside = section.Choice<Outside>("outside");
        var renamed = new Dictionary<string, string>();
        section.Optional(
            "rename", names => names.Entries((name, zone) => renamed[Names.Key(name)] = context.Zone(zone.Name(), zone.Origin)));
        if (context.Table(section, key, columns.Value ?? columns.Origin) is not { } table || context.Zones is not { } zones
            || !section.IsSound)
        {
            return null;
        }

        var keys = section.Value.Keys!.Where(entry => entry.Key != "away").Select(entry => entry.ToString());
        var signature = string.Join('|', keys.Concat(zones.All));
        var read = context.Cache.Get("links", signature, () => new LinkTable(table, zones, ZonePairs.Of(table, zones, columns), renamed));
        read.Check(table.File, section.OriginOf(key), outside == Outside.Ignore, context);
        if (read.firstGap is { } gap)
        {
            context.Warn(gap, "Values marked as missing, such as this one, count as 0.");
        }

        return read.Links;
    }

    private bool IsTotal(string name) =>
        positions[name] < 0 && Names.Key(name) is "total" or "totals" or "totales" or "all" or "sum" or "grand total";

    private int Position(string name)
    {
        if (!positions.TryGetValue(name, out var position))
        {
            positions[name] = position = zones.Find(renamed.GetValueOrDefault(Names.Key(name), name));
            strangers.AddRange(position < 0 && !IsTotal(name) ? [name] : []);
        }

        return position;
    }

    // A table that leaves out its empty pairs may well never name a small zone; one that lists them all must name every zone.
    private void Check(string file, Origin origin, bool ignore, ScenarioContext context)
    {
        var absent = Enumerable.Range(0, zones.All.Count).Except(positions.Values).Select(i => zones.All[i]).ToList();
        var named = zones.All.Count - absent.Count;
        var unlisted = absent.Count > 0 ? $" It never names {Quoted(absent)}." : "";
        if (named == 0 || (!ignore && (strangers.Count > 0 || (absent.Count > 0 && listedPairs >= named * (named - 1L)))))
        {
            var unknown = strangers.Count > 0 ? $" It names zones that the scenario lacks: {Quoted(strangers)}." : "";
            var likely = absent.Take(8).Select(zone => Names.Nearest(zone, strangers) is { } near ? TomlValue.TableOf((near, zone)) : null);
            var example = likely.FirstOrDefault(pair => pair is not null)?.ToString() ?? "{ theirs = \"ours\" }";
            throw new InputException(
                origin,
                $"The zones of {file} do not match.{unknown}{unlisted}",
                $"Match them with rename = {example}, or leave them out with outside = \"ignore\".");
        }

        if (strangers.Count + absent.Count > 0)
        {
            var left = strangers.Count > 0
                ? $" Of what leaves them, {dropped:N0} in all goes to {strangers.Count} other zones and is left out."
                : "";
            context.Warn(origin, $"{file} only partly matches the zones.{left}{unlisted}");
        }
    }

    private static string Quoted(List<string> names) => Names.List(names.ConvertAll(name => $"\"{name}\""), 8);
}
