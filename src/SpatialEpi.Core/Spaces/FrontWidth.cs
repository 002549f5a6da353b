using SpatialEpi.Models;
using SpatialEpi.Scenarios;

namespace SpatialEpi.Spaces;

/// <summary>A quick guess at the thinnest front that a scenario can make, from before there is a grid.</summary>
internal static class FrontWidth
{
    /// <summary>
    /// √(D / β) in km, where β is the rate of infection by one case among susceptibles; infinite when none moves or spreads.
    /// </summary>
    public static double Km(Scenario scenario)
    {
        var (model, map) = (scenario.Model, scenario.Map!);
        var density = Math.Max(map.Region.Population / map.Region.AreaKm2, 1e-9);
        var (fastest, cases) = (0.0, 1e-6 * density);
        var diffusion = model.Infected.Select(c => map.DiffusionOf.GetValueOrDefault(model.Compartments[c], map.Diffusion ?? 0))
            .DefaultIfEmpty().Max();
        foreach (var flow in model.Flows.Where(flow => flow.From == 0 && model.IsInfection(flow)))
        {
            fastest = Math.Max(fastest, flow.Rate.Evaluate(ValueOf) * density / cases);
        }

        return diffusion > 0 && fastest > 0 ? Math.Sqrt(diffusion / fastest) : double.PositiveInfinity;

        double ValueOf(string name) => scenario.Parameters.GetValueOrDefault(name) switch
        {
            ConstantParameter constant => constant.Value,
            ZoneListParameter list => list.Values.DefaultIfEmpty().Max(),
            ZoneTableParameter table => table.Values.Select(entry => entry.Value).Append(table.Default ?? 0).Max(),
            SeriesParameter series => series.Values.Max(),
            _ when name == Model.Everyone || name == model.Compartments[0] => density,
            _ when model.Infected.Any(c => model.Compartments[c] == name) => cases,
            _ => 0,
        };
    }
}
