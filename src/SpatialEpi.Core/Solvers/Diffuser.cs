using SpatialEpi.Simulation;

namespace SpatialEpi.Solvers;

/// <summary>
/// Moves the compartments that share one operator. A step first finds each field's mean over the step, by whichever of two methods
/// costs less, and then lets that mean flow across the faces: people are conserved however well the mean was found.
/// </summary>
internal sealed unsafe class Diffuser(Setup setup, int[] compartments, bool withEdges, Workers workers, double tolerance)
{
    private const int RowsPerTask = 32;

    // Numbers in a factor: 2 GB.
    private const double LargestFactor = 2.5e8;

    private readonly double[][] means = Array.ConvertAll(compartments, _ => new double[setup.Space.Count]);
    private readonly Field field = setup.Diffusion[compartments[0]];
    private double[] builtFor = [];
    private DiffusionOperator movement = null!;
    private Stencil stencil = null!;
    private ExplicitMean explicitMean = null!;
    private ImplicitMean? implicitMean;
    private (int[] PieceOf, int Count)? pieces;

    // Of the factor in use, or 0. It is part of a saved run, since the factor may have been made for an earlier step length.
    private double shift;

    public long ExplicitSteps { get; private set; }

    public long Solves { get; private set; }

    /// <summary>Diffuses its compartments for a time.</summary>
    /// <param name="rough">Whether the fields may have sharp edges, as they do just after a jump.</param>
    /// <param name="removed">Called with each drain and the people that it took.</param>
    public void Step(double[][] values, Moment middle, double time, bool rough, Action<Drain, double> removed)
    {
        var fields = Array.ConvertAll(compartments, compartment => values[compartment]);
        if (!FindMeans(fields, middle, time, rough))
        {
            return;
        }

        var tasks = (movement.Grid.Lattice.Rows + RowsPerTask - 1) / RowsPerTask;
        var least = new double[tasks * fields.Length];
        workers.Run(least.Length, (task, _) => least[task] = Flow(fields[task / tasks], means[task / tasks], time, task % tasks * RowsPerTask));
        foreach (var drain in movement.Drains)
        {
            removed(drain, time * drain.Conductance * means[0][drain.Cell]);
        }

        for (var f = 0; f < fields.Length; f++)
        {
            if (least.AsSpan(f * tasks, tasks).ContainsAnyExcept(0.0))
            {
                Clip(fields[f], removed);
            }
        }
    }

    /// <summary>Adds values that arrived evenly over the step, as they stand after diffusing for the rest of it. Needs no edges.</summary>
    public void AddArrivals(double[] arrivals, double[] values, Moment middle, double time)
    {
        var spread = FindMeans([arrivals], middle, time, rough: true) ? means[0] : arrivals;
        var weights = movement.Space.Weights;

        // The mean is not in flux form, so its rounding is put right here.
        var factor = Vectors.Dot(spread, weights) is var people and not 0 ? Vectors.Dot(arrivals, weights) / people : 0;
        for (var cell = 0; cell < values.Length; cell++)
        {
            values[cell] += factor * spread[cell];
        }

        Clip(values, null);
    }

    public void Exchange(StateExchange state) =>
        (shift, ExplicitSteps, Solves) = (state.Number(shift), state.Count(ExplicitSteps), state.Count(Solves));

    // Sets the operator to that of the middle of the coming step.
    private void Prepare(Moment middle)
    {
        double[] progress = [.. field.Changes.Select(change => change.Progress(middle))];
        if (movement is null || !progress.AsSpan().SequenceEqual(builtFor))
        {
            movement = DiffusionOperator.Of(setup, compartments[0], middle, withEdges);
            (stencil, builtFor, implicitMean, pieces) = (new Stencil(movement), progress, null, null);
            explicitMean = new ExplicitMean(movement.Grid, stencil, workers);
        }
    }

    // False when nobody moves.
    private bool FindMeans(double[][] fields, Moment middle, double time, bool rough)
    {
        Prepare(middle);
        if (stencil.SpectralBound * time < 1e-30)
        {
            return false;
        }

        var deviations = Math.Sqrt(-1.3 * Math.Log(Math.Min(tolerance, 1e-2))) + (rough ? 1.5 : 0);
        if (!IsImplicitCheaper(fields.Length, middle, time, deviations))
        {
            explicitMean.Find(fields, means, time, deviations);
            ExplicitSteps++;
            return true;
        }

        shift = ImplicitMean.Serves(shift, time) ? shift : time / ImplicitMean.BestRatio;
        if (implicitMean?.Shift != shift)
        {
            implicitMean = null; // frees the old factor before the new one is made
            implicitMean = new ImplicitMean(movement, shift, workers);
        }

        Solves += implicitMean.Find(fields, means, time, tolerance);
        return true;
    }

    // Costs are in nanoseconds per cell, from the benchmarks. They depend on nothing of the machine, so neither does the choice.
    private bool IsImplicitCheaper(int fields, Moment middle, double time, double deviations)
    {
        var cells = (double)movement.Grid.Count;
        var stages = ChebyshevSeries.Stages(time * stencil.SpectralBound / 2, deviations);
        var explicitCost = (double)stages * fields * (0.35 + (3 * stencil.OddCells / cells));
        var fill = Math.Max(8, (2.4 * Math.Log2(cells)) - 12);
        var uses = field.VariesAfter(middle.Since) ? 1 : Math.Clamp((setup.Scenario.Time.End - middle.Time) / time, 1, 50);
        var factoring = ImplicitMean.Serves(shift, time) && uses > 1 ? 0 : (400 + (2 * Math.Sqrt(cells))) / uses;
        var implicitCost = (2.5 * fill * Math.Ceiling(fields / (double)SparseFactor.Sides)) + factoring;
        return implicitCost < explicitCost && fill * cells < LargestFactor;
    }

    private double Flow(double[] values, double[] mean, double time, int firstRow)
    {
        var least = 0.0;
        fixed (double* target = values, source = mean)
        {
            for (var row = firstRow; row < Math.Min(firstRow + RowsPerTask, movement.Grid.Lattice.Rows); row++)
            {
                least = Math.Min(least, stencil.Flow(row, target, time, source));
            }
        }

        return least < 0 ? least : 0;
    }

    // Neither method is positive on a rough field. Negative values are set to zero, and the rest of their piece is scaled down to match.
    // Where edges took more than a piece held, they give the excess back.
    private void Clip(double[] values, Action<Drain, double>? removed)
    {
        var (pieceOf, count) = pieces ??= movement.Pieces();
        var excess = Positivity.Clip(values, movement.Space.Weights, pieceOf, count);
        foreach (var drain in movement.Drains)
        {
            removed?.Invoke(drain, -excess[pieceOf[drain.Cell]]);
            excess[pieceOf[drain.Cell]] = 0;
        }
    }
}
