using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace SpatialEpi.Solvers;

/// <summary>
/// One step for a stiff system: linearly implicit Euler with 1 to 6 substeps, extrapolated (Deuflhard, 1985).
/// Its order does not depend on an exact Jacobian, so a large system uses only the blocks on the diagonal.
/// </summary>
internal sealed class ImplicitExtrapolation(IOdeSystem system)
{
    public const int Order = 6;
    private const int LargestFullJacobian = 60;

    private readonly int block = system.Size <= LargestFullJacobian ? system.Size : system.BlockSize;
    private readonly double[][] table = [.. Enumerable.Range(0, Order).Select(_ => new double[system.Size])];
    private readonly double[] work = new double[system.Size];
    private Matrix<double>[] jacobians = [];

    /// <summary>An upper estimate of the system's fastest rate at the last step.</summary>
    public double FastestRate => jacobians.Max(jacobian => jacobian.Diagonal().AbsoluteMaximum());

    public void Step(double time, double step, double[] state, double[] slope, double[] scales, double[] next, double[] error)
    {
        Linearise(time, state, slope, scales);
        for (var row = 0; row < Order; row++)
        {
            Euler(time, step, row + 1, state, slope, table[row]);
            for (var column = row - 1; column >= 0; column--)
            {
                var (coarse, fine, factor) = (table[column], table[column + 1], (column + 1.0) / (row - column));
                for (var i = 0; i < coarse.Length; i++)
                {
                    coarse[i] = fine[i] + ((fine[i] - coarse[i]) * factor);
                }
            }
        }

        for (var i = 0; i < next.Length; i++)
        {
            (next[i], error[i]) = (table[0][i], table[0][i] - table[1][i]);
        }
    }

    // By differences, moving the same unknown of every block at once.
    private void Linearise(double time, double[] state, double[] slope, double[] scales)
    {
        jacobians = [.. Enumerable.Range(0, state.Length / block).Select(_ => Matrix<double>.Build.Dense(block, block))];
        var moved = table[0];
        for (var column = 0; column < block; column++)
        {
            state.CopyTo(moved, 0);
            var nudge = 1e-7 * Enumerable.Range(0, jacobians.Length).Max(b => scales[(b * block) + column]);
            for (var i = column; i < moved.Length; i += block)
            {
                moved[i] += nudge;
            }

            system.Derivative(time, moved, work);
            for (var i = 0; i < work.Length; i++)
            {
                jacobians[i / block][i % block, column] = (work[i] - slope[i]) / nudge;
            }
        }
    }

    private void Euler(double time, double step, int substeps, double[] state, double[] slope, double[] result)
    {
        var h = step / substeps;
        LU<double>[] factors = [.. jacobians.Select(jacobian => (Matrix<double>.Build.DenseIdentity(block) - (h * jacobian)).LU())];
        var (right, change) = (Vector<double>.Build.Dense(block), Vector<double>.Build.Dense(block));
        state.CopyTo(result, 0);
        slope.CopyTo(work, 0);
        for (var substep = 0; substep < substeps; substep++)
        {
            if (substep > 0)
            {
                system.Derivative(time + (substep * h), result, work);
            }

            for (var b = 0; b < factors.Length; b++)
            {
                Array.Copy(work, b * block, right.AsArray(), 0, block);
                factors[b].Solve(right, change);
                for (var i = 0; i < block; i++)
                {
                    result[(b * block) + i] += h * change[i];
                }
            }
        }
    }
}
