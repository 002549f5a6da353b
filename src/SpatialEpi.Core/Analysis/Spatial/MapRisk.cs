using SpatialEpi.Simulation;
using SpatialEpi.Solvers;
using SpatialEpi.Spaces;

namespace SpatialEpi.Analysis.Spatial;

/// <summary>Whether and where a few cases would spread on a map at one time, beside what averaging over the map would say.</summary>
internal sealed record MapRisk(MapSpace Space, MapDiseaseFree State, double R0, MapGrowth Growth, double R0Averaged, double GrowthRateAveraged)
{
    // Of the larger R0.
    private const double Agreement = 0.05;

    /// <summary>Among the people as they are at that time, before births, waning or vaccination have settled.</summary>
    public double R0BeforeSettling { get; private init; }

    /// <summary>Whether the two R0 are far apart, or on different sides of 1.</summary>
    public bool Disagrees => Math.Min(R0, R0Averaged) < (1 - Agreement) * Math.Max(R0, R0Averaged) || DisagreesOnSpread;

    public bool DisagreesOnSpread => Spreads(R0) != Spreads(R0Averaged);

    /// <summary>Whether an R0 is above 1 by more than the error of its computation.</summary>
    public static bool Spreads(double r0) => r0 > 1 + (10 * Balance.Tolerance);

    public static MapRisk Of(Setup setup, double time, int threads, IProgress<double>? progress = null, CancellationToken cancel = default)
    {
        var spread = new MapSpread(setup, time, threads, cancel);
        var state = MapDiseaseFree.Of(setup, time, new Workers(threads), cancel);
        progress?.Report(0.2);
        var r0 = spread.R0(state.Values);
        var before = state.Before is null ? r0 : spread.R0(state.Before);
        progress?.Report(0.6);
        var averaged = spread.Averaged(state.Values);
        return new MapRisk((MapSpace)setup.Space, state, r0, spread.Growth(state.Values), averaged.R0, averaged.GrowthRate) { R0BeforeSettling = before };
    }

    /// <summary>By zone, its share of the cases while they are few.</summary>
    public double[] CaseShares()
    {
        double[] cases = [.. Growth.Shape.Zip(Space.Weights, (value, weight) => value * weight)];
        var total = Vectors.Sum(cases);
        return [.. Space.ZoneResidents.Select(zone => zone.Sum(cases) / total)];
    }
}
