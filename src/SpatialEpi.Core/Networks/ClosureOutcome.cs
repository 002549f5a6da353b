namespace SpatialEpi.Networks;

/// <summary>How an outbreak goes under one closure.</summary>
/// <param name="Infections">Without the first cases.</param>
internal sealed record ClosureOutcome(Closure Closure, int Infections, (int People, int Day) Peak, int? LastInfectionDay)
{
    /// <summary>The layer left open, and then each start with each length.</summary>
    public static ClosureOutcome[] Compare(Network network, ClosureChoices choices, ParallelOptions options, IProgress<double>? progress = null)
    {
        Closure[] closures =
        [
            new(choices.Layer, 0, 0),
            .. choices.Starts.SelectMany(start => choices.Lengths.Select(days => new Closure(choices.Layer, start, days))),
        ];
        var (outcomes, done) = (new ClosureOutcome[closures.Length], 0);
        Parallel.For(0, closures.Length, options, index =>
        {
            var outbreak = NetworkRun.Of(network.ClosedBy(closures[index]), options.CancellationToken);
            outcomes[index] = new ClosureOutcome(closures[index], outbreak.Infections, outbreak.Peak, outbreak.LastInfectionDay);
            progress?.Report((double)Interlocked.Increment(ref done) / closures.Length);
        });
        return outcomes;
    }
}
