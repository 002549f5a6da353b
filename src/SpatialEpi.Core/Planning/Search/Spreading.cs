using SpatialEpi.Simulation;
using SpatialEpi.Solvers;
using SpatialEpi.Spaces;

namespace SpatialEpi.Planning.Search;

/// <summary>One backward Euler step of movement on a map: (W + hK) u = people. K is symmetric, so the adjoint uses the same factor.</summary>
internal sealed class Spreading
{
    private readonly (int[] Compartments, SparseFactor Factor)[] groups;
    private readonly (int From, int Cell, int To, double Share)[] arrivals;
    private readonly double[] cellWeights;

    public Spreading(Setup setup, Moment moment, double length)
    {
        cellWeights = ((MapSpace)setup.Space).Weights;

        // Compartments that move alike share an operator. One with edges has its own.
        var operators = Enumerable.Range(0, setup.Diffusion.Length)
            .GroupBy(c => Array.Exists(setup.Edges, edge => edge.From == c) ? c : (object)setup.Diffusion[c])
            .Select(group => (Compartments: group.ToArray(), K: DiffusionOperator.Of(setup, group.First(), moment))).ToList();
        groups = [.. operators.Select(group => (group.Compartments, group.K.Factor(cellWeights, length, Workers.One)))];
        arrivals = [.. operators.SelectMany(group => group.K.Drains.Where(drain => drain.To is not null && cellWeights[drain.Cell] > 0)
            .Select(drain => (group.Compartments[0], drain.Cell, drain.To!.Value, length * drain.Conductance / cellWeights[drain.Cell])))];
    }

    public void Step(double[][] state)
    {
        foreach (var (compartments, factor) in groups)
        {
            factor.Solve(Array.ConvertAll(compartments, c => state[c]), Workers.One);
            Array.ForEach(compartments, c => Rows.Multiply(state[c], cellWeights, state[c]));
        }

        foreach (var (from, cell, to, share) in arrivals)
        {
            state[to][cell] += share * state[from][cell];
        }
    }

    public void Reverse(double[][] weights)
    {
        foreach (var (from, cell, to, share) in Enumerable.Reverse(arrivals))
        {
            weights[from][cell] += share * weights[to][cell];
        }

        foreach (var (compartments, factor) in groups)
        {
            Array.ForEach(compartments, c => Rows.Multiply(weights[c], cellWeights, weights[c]));
            factor.Solve(Array.ConvertAll(compartments, c => weights[c]), Workers.One);
        }
    }
}
