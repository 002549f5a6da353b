using SpatialEpi.Input;
using SpatialEpi.Tables;
using SpatialEpi.Toml;

namespace SpatialEpi.Scenarios;

/// <summary>Matches an origin-destination table to the zones, and sums it into links.</summary>
internal sealed class LinkTable
{
    private readonly NameIndex zones;
    private readonly Dictionary<string, int> positions = [];
    private readonly Dictionary<(int From, int To), double> sums = [];
    private readonly List<string> strangers = [];
    private double dropped;

    private LinkTable(Table table, NameIndex zones, IEnumerable<Pair> pairs)
    {
        this.zones = zones;
        foreach (var (origin, destination, row, column) in pairs)
        {
            var (from, to) = (Position(origin), Position(destination));
            if (from < 0 || IsTotal(destination))
            {
                continue;
            }

            var value = new TomlValue(table.NumberOrNull(row, column) ?? 0, table.At(row, column)).Number(Bounds.NonNegative);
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
        if (context.Table(section, key, columns.Value ?? columns.Origin) is not { } table || context.Zones is not { } zones || !section.IsSound)
        {
            return null;
        }

        var signature = $"{section.Value[key]} {TableKeys.Signature(section)} {columns.Origin}|{columns.Destination}|{columns.Value} {string.Join('|', zones.All)}";
        var read = context.Cache.Get("links", signature, () => new LinkTable(table, zones, ZonePairs.Of(table, zones, columns)));
        read.Check(table.File, section.OriginOf(key), outside == Outside.Ignore, context);
        return read.Links;
    }

    private bool IsTotal(string name) => positions[name] < 0 && Names.Key(name) is "total" or "totals" or "totales" or "all" or "sum" or "grand total";

    private int Position(string name)
    {
        if (!positions.TryGetValue(name, out var position))
        {
            positions[name] = position = zones.Find(name);
            strangers.AddRange(position < 0 && !IsTotal(name) ? [name] : []);
        }

        return position;
    }

    private void Check(string file, Origin origin, bool ignore, ScenarioContext context)
    {
        var absent = Enumerable.Range(0, zones.All.Count).Except(positions.Values).Select(i => zones.All[i]).ToList();
        var unknown = strangers.Count > 0 ? $" It names zones that are not in the scenario: {Names.List([.. strangers.Select(name => $"\"{name}\"")], 8)}." : "";
        var unlisted = absent.Count > 0 ? $" It never names {Names.List([.. absent.Select(name => $"\"{name}\"")], 8)}." : "";
        if (strangers.Count + absent.Count == 0)
        {
            return;
        }

        if (!ignore || absent.Count == zones.All.Count)
        {
            throw new InputException(
                origin, $"The zones of {file} do not match.{unknown}{unlisted}", "Correct the names, or add outside = \"ignore\" to use only those that match.");
        }

        var left = strangers.Count > 0 ? $" {dropped:N0} in all, to {strangers.Count} other zones, were left out." : "";
        context.Warn(origin, $"Only part of {file} matches the zones.{left}{unlisted}");
    }
}
