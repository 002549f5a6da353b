using System.Runtime.CompilerServices;
using SpatialEpi.Grids;

namespace SpatialEpi.Solvers;

/// <summary>
/// The mean of a diffusing field over a step, as a Chebyshev series in the operator, summed by Clenshaw's recurrence. Its cost grows
/// with the square root of the stiffness. All stages sweep a band of rows together, each one row behind the last, so the field is
/// read from memory once and the stages work in cache.
/// </summary>
internal sealed unsafe class ExplicitMean(Grid grid, Stencil stencil, Workers workers)
{
    private readonly double[][] scratch = new double[workers.Count][];

    /// <param name="deviations">Where the series is cut; see <see cref="ChebyshevSeries"/>.</param>
    public void Find(double[][] fields, double[][] means, double time, double deviations)
    {
        var series = ChebyshevSeries.Mean(time * stencil.SpectralBound / 2, deviations);

        // A band recomputes a wedge of its neighbours' rows, with the same arithmetic, so the result does not depend on the bands.
        var rows = grid.Lattice.Rows;
        var bands = Math.Clamp(rows / (8 * series.Length), 1, 2 * workers.Count);
        workers.Run(bands * fields.Length, (task, worker) =>
        {
            var (band, field) = Math.DivRem(task, fields.Length);
            Sweep(fields[field], means[field], series, band * rows / bands, (band + 1) * rows / bands, ref scratch[worker]);
        });
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sweep(double[] field, double[] mean, double[] series, int firstRow, int endRow, ref double[] buffer)
    {
        var (degree, rows, step) = (series.Length - 1, grid.Lattice.Rows, 2 / stencil.SpectralBound);
        var (low, high) = (Math.Max(0, firstRow - degree), Math.Min(rows, endRow + degree));
        var (offset, length) = (grid.RowStart(low), grid.RowStart(high) - grid.RowStart(low));
        buffer = buffer?.Length >= 2 * length ? buffer : new double[2 * length];
        fixed (double* source = field, result = mean, space = buffer)
        {
            // Stage s leaves Clenshaw's b(degree − s) in the half s % 2, over the b that it no longer needs.
            var even = space - offset;
            var odd = even + length;
            for (var lead = low; lead < endRow + degree; lead++)
            {
                for (var cell = grid.RowStart(Math.Min(lead, high)); cell < grid.RowStart(Math.Min(lead + 1, high)); cell++)
                {
                    even[cell] = series[degree] * source[cell];
                    odd[cell] = 0;
                }

                for (var stage = Math.Max(1, lead + 1 - rows); stage <= degree; stage++)
                {
                    var row = lead - stage;
                    if (row < Math.Max(0, firstRow - degree + stage))
                    {
                        break;
                    }

                    var old = stage % 2 == 0 ? even : odd;
                    var twice = stage < degree ? 2 : 1;
                    stencil.Recur(row, stage < degree ? old : result, series[degree - stage], source, twice, twice * step, stage % 2 == 0 ? odd : even, old);
                }
            }
        }
    }
}
