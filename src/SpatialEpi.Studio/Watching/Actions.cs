using SpatialEpi.Scenarios;
using SpatialEpi.Toml;

namespace SpatialEpi.Studio;

/// <summary>What can be done to the epidemic: from the time that is shown and, on a map, at its cursor.</summary>
/// <param name="map">Gives the map if one is shown.</param>
internal sealed class Actions(Shell shell, Document document, Playhead playhead, Func<MapPane?> map)
{
    // Radii, as shares of the width of the map.
    private const double Spot = 0.02, Catchment = 0.04, District = 0.1;

    public IEnumerable<Shortcut> Shortcuts =>
    [
        new("i", "Infect", "Place first cases", () => Add("infect", "time", Around(Spot), ("people", 10))),
        new("x", "Close", "Close a zone, or change any parameter", () =>
            Add("change", "start", InZone(), ("parameter", Transmission()), ("factor", 0.25))),
        new("v", "Vaccinate", "Vaccinate a zone", () => Add("vaccinate", "time", InZone(), ("share", 0.6))),
        new("s", "Site", "Add a site that vaccinates or screens", () =>
            Add("site", "start", Around(Catchment), ("from", Scenario.Model.Compartments[0]), ("to", "V"), ("rate", 0.1))),
    ];

    private Scenario Scenario => document.Current.Scenario;

    public void List() => shell.Open(new MenuDialog(
        shell,
        $"From {RunSummary.When(Scenario.Time, playhead.Time)}",
        Shortcuts.Select(each => new MenuItem(each.Hint, each.Help, () => each.Act(0)))));

    private void Add(string kind, string timeKey, TomlValue? where, params (string, TomlValue?)[] keys)
    {
        playhead.Seek(playhead.Time);
        new EntryPrompt(shell, document).Add(kind, TomlValue.TableOf([.. keys, ("where", where), (timeKey, playhead.Time)]));
    }

    private TomlValue? Around(double share) => Scenario.Space == SpaceKind.Map ? map()?.Circle(share) : InZone();

    private TomlValue? InZone() => map() switch
    {
        null => Scenario.Space == SpaceKind.Patches ? new TomlValue(Scenario.Patches!.Names[0]) : null,
        { Zone: { } zone, Region.Zones: { Count: > 1 } zones } => new TomlValue(zones[zone].Name),
        var pane => pane.Circle(District),
    };

    // The first parameter in a rate of infection.
    private string Transmission() => Scenario.Model.Flows.Where(Scenario.Model.IsInfection).SelectMany(flow => flow.Rate.Symbols())
        .FirstOrDefault(Scenario.Model.Parameters.Contains, "");
}
