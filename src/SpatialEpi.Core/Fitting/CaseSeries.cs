using SpatialEpi.Expressions;
using SpatialEpi.Geometry;

namespace SpatialEpi.Fitting;

/// <summary>One row of data. A count of events covers the span from <paramref name="Since"/> to <paramref name="Time"/>.</summary>
internal readonly record struct Observation(double Since, double Time, double Value);

/// <summary>Observations in order of time, and what they measure.</summary>
/// <param name="Where">Null is everywhere.</param>
internal sealed record CaseSeries(string Name, Expr Observe, Place? Where, IReadOnlyList<Observation> Rows)
{
    /// <summary>In <see cref="Observe"/>: the infections during a row's span.</summary>
    public const string Incidence = "incidence";

    /// <summary>In <see cref="Observe"/>: the infections since time 0.</summary>
    public const string CumulativeIncidence = "cumulative_incidence";

    /// <summary>In <see cref="Observe"/>, before a compartment's name: how much it grew during a row's span.</summary>
    public const string Delta = "delta_";

    /// <summary>Whether the rows count what happened during a span, and not a state at one time.</summary>
    public bool CountsEvents => Rows.Count > 0 && Rows[0].Since < Rows[0].Time;
}

/// <summary>What to fit to what.</summary>
/// <param name="Date">The date of time 0, when the data fixed it and the scenario did not.</param>
internal sealed record FitSettings(
    IReadOnlyList<CaseSeries> Series, Likelihood Likelihood, IReadOnlyList<ScenarioUnknown> Unknowns, DateOnly? Date = null)
{
    public const int MaxUnknowns = 100;
    public const int MaxObservations = 100_000;
    public const int MaxStarts = 200;

    public int Seed { get; init; } = 1;

    /// <summary>How many candidates the global search keeps and refines; null for the default of the space.</summary>
    public int? Starts { get; init; }

    /// <summary>Whether the user chose where the data end.</summary>
    public bool HasLastTime { get; init; }

    public Input.Origin Origin { get; init; }
}

/// <summary>How to compute a fit. Only <see cref="Profile"/> changes its result.</summary>
internal sealed record FitOptions
{
    public bool Profile { get; init; }

    public int Threads { get; init; } = Environment.ProcessorCount;

    public CancellationToken Cancellation { get; init; }

    /// <summary>Told the stage of the work and the share of it that is done.</summary>
    public Action<string, double>? OnProgress { get; init; }

    /// <summary>Does independent pieces of work on several threads, and keeps their order.</summary>
    public TResult[] Map<T, TResult>(IReadOnlyList<T> items, Func<T, TResult> work, string? stage = null)
    {
        var (results, done) = (new TResult[items.Count], 0);
        Parallel.For(0, items.Count, new ParallelOptions { MaxDegreeOfParallelism = Threads, CancellationToken = Cancellation }, i =>
        {
            results[i] = work(items[i]);
            if (stage is not null)
            {
                OnProgress?.Invoke(stage, Interlocked.Increment(ref done) / (double)items.Count);
            }
        });
        return results;
    }
}
