using Complex = System.Numerics.Complex;

namespace SpatialEpi.Cycles;

/// <summary>A cycle of the return map, stable or not.</summary>
/// <param name="States">At the start of each of its seasons.</param>
/// <param name="Multipliers">Floquet's, over the whole cycle, by falling modulus.</param>
internal sealed record Orbit(IReadOnlyList<double[]> States, Complex[] Multipliers)
{
    private const int MaxIterations = 12;
    private const double Converged = 1e-6, Near = 1e-3, Lost = 0.9, SameState = 1e-4;

    /// <summary>In seasons.</summary>
    public int Period => States.Count;

    public bool IsStable => Multipliers.All(multiplier => multiplier.Magnitude < 1);

    /// <summary>Positive while the cycle is stable; it changes sign where a multiplier crosses −1.</summary>
    public double FlipTest => Multipliers.Aggregate(Complex.One, (product, multiplier) => product * (1 + multiplier)).Real;

    /// <summary>Newton's method on the map of so many seasons. The cycle found may be shorter; null when none is near.</summary>
    public static Orbit? Find(ReturnMap map, double[] guess, int period)
    {
        var (state, step) = (guess, double.PositiveInfinity);
        Monodromy? monodromy = null;
        for (var iteration = 0; iteration < MaxIterations; iteration++)
        {
            var states = Follow(map, state, period + 1);
            if (step < Converged)
            {
                var least = Enumerable.Range(1, period).First(p => p == period || (period % p == 0 && map.Layout.Distance(state, states[p]) < SameState));
                monodromy = new Monodromy(map, states[..least]);
                return monodromy.IsFinite ? new Orbit(states[..least], monodromy.Multipliers()) : null;
            }

            // Close to the cycle, the last derivative serves.
            monodromy = monodromy is null || step > Near ? new Monodromy(map, states[..^1]) : monodromy;
            var next = monodromy.IsFinite ? monodromy.Correct(state, states[^1]) : null;
            if (next is null || !((step = map.Layout.Distance(state, next)) < Lost))
            {
                return null;
            }

            state = next;
        }

        return null;
    }

    private static List<double[]> Follow(ReturnMap map, double[] start, int count)
    {
        List<double[]> states = [start];
        while (states.Count < count)
        {
            states.Add(map.Next(states[^1], ReturnMap.Fine));
        }

        return states;
    }
}
