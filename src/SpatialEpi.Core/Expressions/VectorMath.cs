using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Eight = System.Runtime.Intrinsics.Vector512<double>;

namespace SpatialEpi.Expressions;

/// <summary>
/// What each operation means for eight numbers at once; the same as <see cref="ScalarMath"/>. Without AVX-512 the runtime splits
/// each into two AVX2 or four NEON operations.
/// </summary>
internal static class VectorMath
{
    public const int Lanes = 8;

    public static Eight Add(Eight a, Eight b) => a + b;

    public static Eight Subtract(Eight a, Eight b) => a - b;

    public static Eight Multiply(Eight a, Eight b) => a * b;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Eight Divide(Eight a, Eight b) => UnlessZero(a / b, a);

    public static Eight Min(Eight a, Eight b) => Vector512.MinNative(a, b);

    public static Eight Max(Eight a, Eight b) => Vector512.MaxNative(a, b);

    public static Eight Power(Eight a, Eight b) =>
        Vector512.GreaterThanAll(a, Eight.Zero) ? Vector512.Exp(b * Vector512.Log(a)) : ByLane(Op.Power, a, b);

    public static Eight Mod(Eight a, Eight b) => a - (b * Floor(Divide(a, b)));

    public static Eight Negate(Eight a) => Eight.Zero - a;

    public static Eight Exp(Eight a) => Vector512.Exp(a);

    public static Eight Log(Eight a) => Vector512.Log(a);

    public static Eight Sqrt(Eight a) => Vector512.Sqrt(Max(a, Eight.Zero));

    public static Eight Abs(Eight a) => Vector512.Abs(a);

    public static Eight Sin(Eight a) => Vector512.Sin(a);

    public static Eight Cos(Eight a) => Vector512.Cos(a);

    public static Eight Tan(Eight a) => ByLane(Op.Tan, a, a);

    public static Eight Tanh(Eight a) => ByLane(Op.Tanh, a, a);

    public static Eight Floor(Eight a) => Vector512.Floor(a);

    public static Eight Step(Eight a) => Vector512.GreaterThanOrEqual(a, Eight.Zero) & Eight.One;

    /// <summary>a × b + c.</summary>
    public static Eight MultiplyAdd(Eight a, Eight b, Eight c) => Vector512.MultiplyAddEstimate(a, b, c);

    /// <summary>The value, or zero where the guard is zero, even if the value is not a number there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Eight UnlessZero(Eight value, Eight guard) =>
        Vector512.ConditionalSelect(Vector512.Equals(guard, Eight.Zero), Eight.Zero, value);

    /// <summary>1 / a, or zero where a is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Eight Reciprocal(Eight a) => UnlessZero(Eight.One / a, a);

    /// <summary>The value, or zero where its size is below <paramref name="tiny"/>. What is not a number stays so.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Eight Flush(Eight value, Eight tiny) =>
        Vector512.ConditionalSelect(Vector512.LessThan(Abs(value), tiny), Eight.Zero, value);

    /// <summary>a / b to within 13%, for positive numbers, by subtracting their bits: far cheaper than a division.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Eight RoughRatio(Eight a, Eight b) => (a.AsInt64() - b.AsInt64() + Eight.One.AsInt64()).AsDouble();

    public static Eight Broadcast(double value) => Vector512.Create(value);

    public static unsafe Eight Load(nint address) => Vector512.Load((double*)address);

    public static unsafe Eight LoadOne(nint address) => Vector512.Create(*(double*)address);

    public static unsafe void Store(Eight value, nint address) => value.Store((double*)address);

    private static Eight ByLane(Op op, Eight a, Eight b)
    {
        Span<double> lanes = stackalloc double[Lanes];
        for (var lane = 0; lane < Lanes; lane++)
        {
            lanes[lane] = ScalarMath.Apply(op, a[lane], b[lane]);
        }

        return Vector512.Create<double>(lanes);
    }
}
