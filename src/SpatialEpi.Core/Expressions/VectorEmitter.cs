using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.Intrinsics;

namespace SpatialEpi.Expressions;

/// <summary>
/// Writes straight-line vector code, one local for each value. It can call only the methods of <see cref="VectorMath"/>.
/// It emits IL itself because expression trees take several times as long to load and compile.
/// </summary>
internal sealed class VectorEmitter(ILGenerator il)
{
    private static readonly Dictionary<string, MethodInfo> Methods = typeof(VectorMath).GetMethods(BindingFlags.Public | BindingFlags.Static)
        .ToDictionary(method => method.Name);

    public LocalBuilder Constant(double value)
    {
        il.Emit(OpCodes.Ldc_R8, value);
        return Result(nameof(VectorMath.Broadcast));
    }

    public LocalBuilder Call(string method, params ReadOnlySpan<LocalBuilder> arguments)
    {
        foreach (var argument in arguments)
        {
            il.Emit(OpCodes.Ldloc, argument);
        }

        return Result(method);
    }

    public LocalBuilder Add(LocalBuilder? a, LocalBuilder b) => a is null ? b : Call(nameof(VectorMath.Add), a, b);

    public LocalBuilder Subtract(LocalBuilder? a, LocalBuilder b) =>
        a is null ? Call(nameof(VectorMath.Negate), b) : Call(nameof(VectorMath.Subtract), a, b);

    public LocalBuilder Multiply(LocalBuilder a, LocalBuilder b) => Call(nameof(VectorMath.Multiply), a, b);

    public LocalBuilder MultiplyAdd(LocalBuilder a, LocalBuilder b, LocalBuilder c) => Call(nameof(VectorMath.MultiplyAdd), a, b, c);

    public LocalBuilder Abs(LocalBuilder a) => Call(nameof(VectorMath.Abs), a);

    /// <summary>Eight numbers from an offset, in numbers, past the address in an argument; or one number in every lane.</summary>
    public LocalBuilder Load(short argument, int offset, bool one = false)
    {
        Address(argument, offset);
        return Result(one ? nameof(VectorMath.LoadOne) : nameof(VectorMath.Load));
    }

    public void Store(LocalBuilder value, short argument, int offset)
    {
        il.Emit(OpCodes.Ldloc, value);
        Address(argument, offset);
        il.Emit(OpCodes.Call, Methods[nameof(VectorMath.Store)]);
    }

    /// <summary>An expression's value.</summary>
    /// <param name="known">The parts that are already at hand; every symbol must be. Parts found here are added.</param>
    public LocalBuilder Evaluate(Expr expr, Dictionary<Expr, LocalBuilder> known) => known.TryGetValue(expr, out var value)
        ? value
        : known[expr] = expr switch
        {
            Number number => Constant(number.Value),
            Binary { Op: Op.Power, B: Number { Value: 2 or 3 or 4 } power } binary =>
                Enumerable.Repeat(Evaluate(binary.A, known), (int)power.Value).Aggregate(Multiply),
            Binary binary => Call(binary.Op.ToString(), Evaluate(binary.A, known), Evaluate(binary.B, known)),
            Unary unary => Call(unary.Op.ToString(), Evaluate(unary.A, known)),
            _ => throw new ArgumentOutOfRangeException(nameof(expr)),
        };

    /// <summary>Repeats the body for each vector of a block, moving the addresses in some arguments on.</summary>
    public void Loop(int numbers, short[] arguments, Action body)
    {
        var (top, left) = (il.DefineLabel(), il.DeclareLocal(typeof(int)));
        il.Emit(OpCodes.Ldc_I4, numbers / VectorMath.Lanes);
        il.Emit(OpCodes.Stloc, left);
        il.MarkLabel(top);
        body();
        foreach (var argument in arguments)
        {
            Address(argument, VectorMath.Lanes);
            il.Emit(OpCodes.Starg, argument);
        }

        il.Emit(OpCodes.Ldloc, left);
        il.Emit(OpCodes.Ldc_I4_1);
        il.Emit(OpCodes.Sub);
        il.Emit(OpCodes.Dup);
        il.Emit(OpCodes.Stloc, left);
        il.Emit(OpCodes.Brtrue, top);
        il.Emit(OpCodes.Ret);
    }

    private void Address(short argument, int offset)
    {
        il.Emit(OpCodes.Ldarg, argument);
        il.Emit(OpCodes.Ldc_I4, offset * sizeof(double));
        il.Emit(OpCodes.Add);
    }

    private LocalBuilder Result(string method)
    {
        var local = il.DeclareLocal(typeof(Vector512<double>));
        il.Emit(OpCodes.Call, Methods[method]);
        il.Emit(OpCodes.Stloc, local);
        return local;
    }
}
