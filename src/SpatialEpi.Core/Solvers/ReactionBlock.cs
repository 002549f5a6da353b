using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using SpatialEpi.Models;
using SpatialEpi.Simulation;
using SpatialEpi.Spaces;
using Eight = System.Runtime.Intrinsics.Vector512<double>;

namespace SpatialEpi.Solvers;

/// <summary>One thread's copy of a block of cells, small enough for the first-level cache, on which the kernel works.</summary>
internal sealed unsafe class ReactionBlock
{
    private const int Width = ReactionKernel.Width, Lanes = 8;

    private readonly Setup setup;
    private readonly ReactionKernel kernel;
    private readonly double[] scales;
    private readonly Field[] localFields;
    private readonly int compartments;

    // Pinned, so that rows can start on cache lines. The row after the kernel's holds the weights.
    private readonly double[] memory;
    private readonly double* rows;
    private readonly double[] shared;
    private (Moment Start, double Step) sharedFor = (default, double.NaN);
    private int first, count;

    public ReactionBlock(Setup setup, ReactionKernel kernel)
    {
        (this.setup, this.kernel, scales, compartments) = (setup, kernel, ((MapSpace)setup.Space).Scales, setup.Model.Compartments.Count);
        localFields = Array.ConvertAll(kernel.LocalParameters, FieldOf);
        memory = GC.AllocateArray<double>(((kernel.Rows + 1) * Width) + Lanes, pinned: true);
        rows = (double*)(((nint)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(memory)) + 63) & ~63);
        shared = new double[1 + (ReactionKernel.Times * kernel.Shared.Length)];
    }

    public void Load(Occupancy people, int block)
    {
        (first, count) = (block * Width, Math.Min(Width, scales.Length - (block * Width)));
        for (var c = 0; c < compartments; c++)
        {
            Copy(people.Values[c], c);
        }

        Copy(scales, kernel.ScaleRow);
        Copy(people.Weights, kernel.Rows);
        new Span<double>(rows + (kernel.InfectionsRow * Width), (kernel.ScaleRow - kernel.InfectionsRow) * Width).Clear();
    }

    /// <summary>Takes equal steps over a time.</summary>
    /// <param name="varying">Whether any parameter or rate moves with time in this stretch.</param>
    /// <returns>The largest error estimate; infinite when a value is no longer a number.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double React(Moment start, double time, int steps, bool varying)
    {
        var step = time / steps;
        fixed (double* inputs = shared)
        {
            for (var s = 0; s < steps; s++)
            {
                if (s == 0 || varying)
                {
                    ReadSchedule(start with { Time = start.Time + (s * step) }, step);
                }

                kernel.Step((nint)rows, (nint)inputs);
            }
        }

        var (worst, check) = (Eight.Zero, Eight.Zero);
        for (var i = 0; i < Width; i += Lanes)
        {
            worst = Vector512.MaxNative(worst, Vector512.Load(rows + (kernel.ErrorRow * Width) + i));
            for (var c = 0; c < compartments; c++)
            {
                check += Vector512.Load(rows + (c * Width) + i);
            }
        }

        return double.IsFinite(Vector512.Sum(check)) ? -Vectors.Min(-worst) : double.PositiveInfinity;
    }

    /// <summary>Writes the block back.</summary>
    /// <param name="tally">Gets the people in each compartment, the infections, the births less deaths, and the least density.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Store(Occupancy people, Span<double> tally, double[]? infectionsByCell)
    {
        var (lowest, least, tiny) = (Eight.Zero, Vector512.Create(double.PositiveInfinity), Vector512.Create(Positivity.Tiny));
        var weights = rows + (kernel.Rows * Width);
        var scale = rows + (kernel.ScaleRow * Width);
        for (var row = 0; row < compartments + 2; row++)
        {
            var (sum, line) = (Eight.Zero, (nint)row * Width);
            for (var i = 0; i < Width; i += Lanes)
            {
                var value = Vector512.Load(rows + line + i);
                if (row < compartments)
                {
                    value &= Vector512.GreaterThan(Vector512.Abs(value), tiny);
                    value.Store(rows + line + i);
                    (lowest, least) = (Vector512.MinNative(lowest, value), Vector512.MinNative(least, value * Vector512.Load(scale + i)));
                }

                sum = Vector512.MultiplyAddEstimate(value, Vector512.Load(weights + i), sum);
            }

            tally[row] = Vector512.Sum(sum);
        }

        if (Vectors.Min(lowest) < 0)
        {
            Mend();
            Store(people, tally, infectionsByCell);
            return;
        }

        tally[compartments + 2] = Vectors.Min(least);
        for (var c = 0; c < compartments; c++)
        {
            new Span<double>(rows + (c * Width), count).CopyTo(people.Values[c].AsSpan(first));
        }

        for (var i = 0; infectionsByCell is not null && i < count; i++)
        {
            infectionsByCell[first + i] += rows[(kernel.InfectionsRow * Width) + i] * weights[i];
        }
    }

    /// <summary>Refuses a rate that is negative or not a number in a cell where it would move someone.</summary>
    public void CheckRates(Occupancy people, int cell, Moment moment)
    {
        var model = setup.Model;
        var densities = Array.ConvertAll(people.Values, values => values[cell] * scales[cell]);
        foreach (var flow in model.Flows.Where(_ => Vectors.Sum(densities) > 0))
        {
            Positivity.RequireRate(model, flow, flow.Rate.Evaluate(ValueOf), moment.Time);
        }

        double ValueOf(string name) => name == Model.Everyone ? Vectors.Sum(densities)
            : model.Compartments.Contains(name) ? densities[model.RequireCompartment(name, default)]
            : Scheduled(name, moment, cell);
    }

    private Field FieldOf(string name) => setup.Parameters[setup.Model.Parameters.ToList().IndexOf(name)];

    private double Scheduled(string name, Moment moment, int cell) => name == Model.Time ? moment.Time : FieldOf(name).At(moment, cell);

    // The last block is filled up with copies of its last cell, which weigh nothing.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Copy(double[] source, int row)
    {
        source.AsSpan(first, count).CopyTo(new Span<double>(rows + (row * Width), Width));
        Pad(row);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Pad(int row)
    {
        for (var i = count; i < Width; i++)
        {
            rows[(row * Width) + i] = row == kernel.Rows ? 0 : rows[(row * Width) + count - 1];
        }
    }

    private void ReadSchedule(Moment start, double step)
    {
        for (var time = 0; time < ReactionKernel.Times; time++)
        {
            var moment = start with { Time = start.Time + (time * step / 2) };
            for (var p = 0; p < localFields.Length; p++)
            {
                localFields[p].Fill(moment, new Span<double>(rows + (kernel.ParameterRow(p, time) * Width), count), first);
                Pad(kernel.ParameterRow(p, time));
            }

            for (var s = 0; sharedFor != (start, step) && s < kernel.Shared.Length; s++)
            {
                shared[1 + (time * kernel.Shared.Length) + s] = SharedValue(s, moment);
            }
        }

        (shared[0], sharedFor) = (step, (start, step));
    }

    private double SharedValue(int index, Moment moment) => kernel.Shared[index].Evaluate(name => Scheduled(name, moment, 0));

    private void Mend()
    {
        Span<double> cell = stackalloc double[compartments];
        for (var i = 0; i < Width; i++)
        {
            for (var c = 0; c < compartments; c++)
            {
                cell[c] = rows[(c * Width) + i];
            }

            Positivity.Mend(cell);
            for (var c = 0; c < compartments; c++)
            {
                rows[(c * Width) + i] = cell[c];
            }
        }
    }
}
