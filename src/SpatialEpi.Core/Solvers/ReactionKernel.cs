using System.Collections.Concurrent;
using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using SpatialEpi.Expressions;
using SpatialEpi.Models;

namespace SpatialEpi.Solvers;

/// <summary>
/// A model's flows compiled to vector code: one classical Runge-Kutta step, in registers, for a block of cells.
/// A block is rows of <see cref="Width"/> numbers: the compartments, then the rows named here.
/// </summary>
internal sealed class ReactionKernel
{
    public const int Width = 256;

    /// <summary>The start, middle and end of a step: each input that can change in time is given for all three.</summary>
    public const int Times = 3;

    private const short BlockArgument = 0, SharedArgument = 1;
    private static readonly ConditionalWeakTable<Model, ConcurrentDictionary<(string, double), ReactionKernel>> Compiled = [];

    private readonly Model model;
    private readonly double extinctionDensity;
    private readonly VectorEmitter code;

    private ReactionKernel(Model model, string[] localParameters, double extinctionDensity)
    {
        (this.model, LocalParameters, this.extinctionDensity) = (model, localParameters, extinctionDensity);
        var local = new HashSet<string>([.. model.Compartments, Model.Everyone, .. localParameters]);
        Shared = [.. model.Flows.SelectMany(flow => SharedParts(flow.Rate, local)).Distinct()];
        var method = new DynamicMethod(nameof(Step), null, [typeof(nint), typeof(nint)], typeof(ReactionKernel).Module, skipVisibility: true);
        code = new VectorEmitter(method.GetILGenerator());
        code.Loop(Width, [BlockArgument], EmitStep);
        Step = method.CreateDelegate<Action<nint, nint>>();
    }

    /// <summary>Takes the address of a block, and that of: the step, then the values of <see cref="Shared"/> at each of the times.</summary>
    public Action<nint, nint> Step { get; }

    /// <summary>The parameters that differ from cell to cell.</summary>
    public string[] LocalParameters { get; }

    /// <summary>The parts of the rates that are the same in every cell, such as a season's cosine. They are found once a step.</summary>
    public Expr[] Shared { get; }

    /// <summary>Each step adds its infections here.</summary>
    public int InfectionsRow => model.Compartments.Count;

    /// <summary>Each step adds its births less deaths here.</summary>
    public int BirthsRow => InfectionsRow + 1;

    /// <summary>Each step raises this to its relative error estimate, which is of third order in the step.</summary>
    public int ErrorRow => InfectionsRow + 2;

    /// <summary>The density of a value of 1.</summary>
    public int ScaleRow => InfectionsRow + 3;

    public int Rows => ParameterRow(LocalParameters.Length, 0);

    /// <param name="extinctionDensity">Nobody is infected where the density of the infected is below this.</param>
    public static ReactionKernel Of(Model model, string[] localParameters, double extinctionDensity) => Compiled.GetOrCreateValue(model)
        .GetOrAdd((string.Join(',', localParameters), extinctionDensity), _ => new ReactionKernel(model, localParameters, extinctionDensity));

    public int ParameterRow(int parameter, int time) => ScaleRow + 1 + (parameter * Times) + time;

    private static IEnumerable<Expr> SharedParts(Expr expr, HashSet<string> local) => expr switch
    {
        Number => [],
        _ when !expr.Symbols().Any(local.Contains) => [expr],
        Unary unary => SharedParts(unary.A, local),
        Binary binary => SharedParts(binary.A, local).Concat(SharedParts(binary.B, local)),
        _ => [],
    };

    private void EmitStep()
    {
        var count = model.Compartments.Count;
        var (start, scale, step) = (new LocalBuilder[count], Row(ScaleRow), code.Load(SharedArgument, 0, one: true));
        for (var c = 0; c < count; c++)
        {
            start[c] = Row(c);
        }

        var alive = extinctionDensity <= 0 || Infected(start) is not { } infected ? null
            : code.Call(nameof(VectorMath.Step), code.Subtract(code.Multiply(infected, scale), code.Constant(extinctionDensity)));
        var half = code.Multiply(step, code.Constant(0.5));
        var k1 = Slopes(start, 0, scale, alive);
        var k2 = Slopes(Moved(start, k1, half), 1, scale, alive);
        var k3 = Slopes(Moved(start, k2, half), 1, scale, alive);
        var k4 = Slopes(Moved(start, k3, step), 2, scale, alive);

        var (end, errors, sixth) = ((LocalBuilder[])start.Clone(), new LocalBuilder?[count], code.Multiply(step, code.Constant(1.0 / 6)));
        for (var row = 0; row < k1.Length; row++)
        {
            if (k1[row] is not null)
            {
                var (ends, middles) = (code.Add(k1[row], k4[row]!), code.Add(k2[row], k3[row]!));
                var value = code.MultiplyAdd(sixth, code.MultiplyAdd(middles, code.Constant(2), ends), row < count ? start[row] : Row(row));
                code.Store(value, BlockArgument, row * Width);
                if (row < count)
                {
                    // The first difference sees how the rates change with time, and the second how they change with the state.
                    (end[row], errors[row]) = (value, code.Add(code.Abs(code.Subtract(ends, middles)), code.Abs(code.Subtract(k3[row], k2[row]!))));
                }
            }
        }

        EmitError(start, end, errors, step);
    }

    // The infected are measured against themselves, however few: a front is pulled by its far tail.
    private void EmitError(LocalBuilder[] start, LocalBuilder[] end, LocalBuilder?[] errors, LocalBuilder step)
    {
        var (worst, tiny) = (Row(ErrorRow), code.Constant(Positivity.Tiny));
        var few = code.MultiplyAdd(start.Aggregate(code.Add), code.Constant(0.01), tiny);
        var ill = Infected(start) is { } infected ? code.Add(code.Add(infected, tiny), code.Abs(Infected(end)!)) : few;
        for (var c = 0; c < errors.Length; c++)
        {
            if (errors[c] is { } error)
            {
                var size = model.IsInfected(c) ? ill : code.Add(code.Add(start[c], few), code.Abs(end[c]));
                var ratio = code.Call(nameof(VectorMath.RoughRatio), code.MultiplyAdd(error, step, code.Constant(1e-10 * Positivity.Tiny)), size);
                worst = code.Call(nameof(VectorMath.Max), worst, ratio);
            }
        }

        code.Store(worst, BlockArgument, ErrorRow * Width);
    }

    // By row: the compartments, the infections and the births less deaths. Null where no flow touches one.
    private LocalBuilder?[] Slopes(LocalBuilder[] values, int time, LocalBuilder scale, LocalBuilder? alive)
    {
        // What the rates do not use is dropped by the compiler.
        var known = new Dictionary<Expr, LocalBuilder> { [new Symbol(Model.Everyone)] = code.Multiply(values.Aggregate(code.Add), scale) };
        for (var c = 0; c < values.Length; c++)
        {
            known[new Symbol(model.Compartments[c])] = code.Multiply(values[c], scale);
        }

        for (var p = 0; p < LocalParameters.Length; p++)
        {
            known[new Symbol(LocalParameters[p])] = Row(ParameterRow(p, time));
        }

        for (var s = 0; s < Shared.Length; s++)
        {
            known[Shared[s]] = code.Load(SharedArgument, 1 + (time * Shared.Length) + s, one: true);
        }

        var slopes = new LocalBuilder?[BirthsRow + 1];
        foreach (var flow in model.Flows)
        {
            var flux = Flux(flow, code.Evaluate(flow.Rate, known), values, scale);
            if (model.IsInfection(flow))
            {
                flux = alive is null ? flux : code.Multiply(flux, alive);
                slopes[InfectionsRow] = code.Add(slopes[InfectionsRow], flux);
            }

            var (from, to) = (flow.From ?? BirthsRow, flow.To ?? BirthsRow);
            slopes[from] = flow.From is null ? code.Add(slopes[from], flux) : code.Subtract(slopes[from], flux);
            slopes[to] = flow.To is null ? code.Subtract(slopes[to], flux) : code.Add(slopes[to], flux);
        }

        return slopes;
    }

    // Where nobody is, a rate such as 1 / N has no value and no effect.
    private LocalBuilder Flux(Flow flow, LocalBuilder rate, LocalBuilder[] values, LocalBuilder scale) =>
        flow.From is not { } from ? code.Call(nameof(VectorMath.UnlessZero), code.Call(nameof(VectorMath.Divide), rate, scale), scale)
        : Shared.Contains(flow.Rate) ? code.Multiply(rate, values[from])
        : code.Call(nameof(VectorMath.UnlessZero), code.Multiply(rate, values[from]), values[from]);

    private LocalBuilder[] Moved(LocalBuilder[] start, LocalBuilder?[] slopes, LocalBuilder time) =>
        [.. start.Select((value, c) => slopes[c] is { } slope ? code.MultiplyAdd(time, slope, value) : value)];

    private LocalBuilder? Infected(LocalBuilder[] values) => model.Infected.Count == 0 ? null : model.Infected.Select(c => values[c]).Aggregate(code.Add);

    private LocalBuilder Row(int row) => code.Load(BlockArgument, row * Width);
}
