using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SpatialEpi.Solvers;

/// <summary>Loops over long arrays. Sums are taken in a fixed order, so they do not depend on the threads.</summary>
internal static class Vectors
{
    // Summing in chunks keeps the rounding error of a million terms near that of a thousand.
    private const int Chunk = 4096;

    public static double Sum(ReadOnlySpan<double> values)
    {
        var total = 0.0;
        for (var start = 0; start < values.Length; start += Chunk)
        {
            var sum = 0.0;
            foreach (var value in values.Slice(start, Math.Min(Chunk, values.Length - start)))
            {
                sum += value;
            }

            total += sum;
        }

        return total;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        var wideA = MemoryMarshal.Cast<double, Vector<double>>(a);
        var wideB = MemoryMarshal.Cast<double, Vector<double>>(b[..a.Length]);
        var total = 0.0;
        for (var start = 0; start < wideA.Length; start += Chunk)
        {
            var sum = Vector<double>.Zero;
            for (var i = start; i < Math.Min(start + Chunk, wideA.Length); i++)
            {
                sum += wideA[i] * wideB[i];
            }

            total += Vector.Sum(sum);
        }

        for (var i = wideA.Length * Vector<double>.Count; i < a.Length; i++)
        {
            total += a[i] * b[i];
        }

        return total;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Min(Vector512<double> lanes)
    {
        var four = Vector256.MinNative(lanes.GetLower(), lanes.GetUpper());
        var two = Vector128.MinNative(four.GetLower(), four.GetUpper());
        return double.MinNative(two[0], two[1]);
    }
}
