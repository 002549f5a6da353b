using System.Runtime.CompilerServices;
using SpatialEpi.Simulation;

namespace SpatialEpi.Solvers;

/// <summary>Runs a model's flows in every cell of a map. Each block of cells takes as many substeps as its own error needs.</summary>
internal sealed class Reaction
{
    private const int BlocksPerTask = 16, MostSubsteps = 1 << 20, CellsChecked = 16;

    private readonly Setup setup;
    private readonly Occupancy people;
    private readonly Workers workers;
    private readonly ReactionBlock[] scratch;
    private readonly double allowed;
    private readonly int columns;

    // By block: a row of sums (see ReactionBlock.Store), and the substeps that it needs in a unit of time.
    private readonly double[] tallies, paces;

    public Reaction(Setup setup, Occupancy people, Workers workers, double tolerance)
    {
        (this.setup, this.people, this.workers, columns) = (setup, people, workers, people.Values.Length + 3);
        string[] local = [.. setup.Model.Parameters.Where((_, index) => !setup.Parameters[index].IsUniform)];
        var kernel = ReactionKernel.Of(setup.Model, local, setup.Scenario.Map!.ExtinctionDensity);
        scratch = [.. Enumerable.Range(0, workers.Count).Select(_ => new ReactionBlock(setup, kernel))];
        paces = new double[(setup.Space.Count + ReactionKernel.Width - 1) / ReactionKernel.Width];
        (tallies, Sums) = (new double[paces.Length * columns], new double[columns]);

        // The estimate is of third order and the error of fifth. This keeps a substep's error near a twentieth of the tolerance.
        allowed = 0.75 * Math.Pow(tolerance, 0.6);
    }

    /// <summary>After the last call: the people in each compartment, its infections, its births less deaths, and the least density.</summary>
    public double[] Sums { get; }

    /// <summary>The substeps that the busiest block needs in a unit of time.</summary>
    public double Pace { get; private set; }

    /// <summary>Advances every cell. A time of 0 only counts the people.</summary>
    public void Step(Moment start, double time, double[]? infectionsByCell, CancellationToken cancel)
    {
        var varying = setup.Model.UsesTime || Array.Exists(setup.Parameters, field => field.VariesAfter(start.Since));
        workers.Run((paces.Length + BlocksPerTask - 1) / BlocksPerTask, (task, worker) =>
        {
            for (var block = task * BlocksPerTask; block < Math.Min((task + 1) * BlocksPerTask, paces.Length); block++)
            {
                cancel.ThrowIfCancellationRequested();
                React(scratch[worker], block, start, time, varying);
                scratch[worker].Store(people, tallies.AsSpan(block * columns, columns), infectionsByCell);
            }
        });
        AddUp();
    }

    /// <summary>Refuses negative rates, in a sample of the cells and in one of each changed place.</summary>
    public void CheckRates(Moment moment)
    {
        var changed = setup.Parameters.SelectMany(field => field.Changes).Where(change => change.Cover is not null)
            .Select(change => change.Cover!.Places[change.Cover.Count / 2]).Take(CellsChecked);
        foreach (var cell in Enumerable.Range(0, CellsChecked).Select(i => (int)((i + 0.5) * setup.Space.Count / CellsChecked)).Concat(changed))
        {
            scratch[0].CheckRates(people, cell, moment);
        }
    }

    public void Exchange(StateExchange state)
    {
        state.Numbers(paces);
        Pace = state.Number(Pace);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void React(ReactionBlock cells, int block, Moment start, double time, bool varying)
    {
        cells.Load(people, block);
        for (var steps = Math.Max(1, Math.Ceiling(paces[block] * time)); time > 0; cells.Load(people, block))
        {
            if (steps > MostSubsteps)
            {
                Refuse(cells, block, start);
            }

            var ratio = cells.React(start, time, (int)steps, varying) / allowed;
            var needed = steps * Math.Min(1.1 * Math.Cbrt(ratio), 8);
            if (ratio <= 1)
            {
                paces[block] = needed / time;
                return;
            }

            steps = Math.Ceiling(needed);
        }
    }

    private void Refuse(ReactionBlock cells, int block, Moment start)
    {
        for (var cell = block * ReactionKernel.Width; cell < Math.Min((block + 1) * ReactionKernel.Width, setup.Space.Count); cell++)
        {
            cells.CheckRates(people, cell, start);
        }

        throw Positivity.Collapse(setup.Scenario, start.Time);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddUp()
    {
        Array.Clear(Sums);
        (Sums[^1], Pace) = (double.PositiveInfinity, 0);
        for (var block = 0; block < paces.Length; block++)
        {
            for (var column = 0; column < columns - 1; column++)
            {
                Sums[column] += tallies[(block * columns) + column];
            }

            (Sums[^1], Pace) = (Math.Min(Sums[^1], tallies[((block + 1) * columns) - 1]), Math.Max(Pace, paces[block]));
        }
    }
}
