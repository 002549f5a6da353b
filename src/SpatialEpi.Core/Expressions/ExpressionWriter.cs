using System.Globalization;

namespace SpatialEpi.Expressions;

/// <summary>Writes an expression so that the parser reads it back the same.</summary>
internal static class ExpressionWriter
{
    private const int Sum = 1, Product = 2, Sign = 3, Power = 4, Atom = 5;

    public static string Write(Expr expr, int needed = 0)
    {
        var (text, binding) = expr switch
        {
            Number { Value: Math.PI } => ("pi", Atom),
            Number number => (number.Value.ToString("R", CultureInfo.InvariantCulture), number.Value < 0 ? Sign : Atom),
            Symbol symbol => (symbol.Name, Atom),
            Unary { Op: Op.Negate } unary => ("-" + Write(unary.A, Power), Sign),
            Unary unary => ($"{Name(unary.Op)}({Write(unary.A)})", Atom),
            Binary { Op: Op.Add } binary => Infix(binary, "+", Sum),
            Binary { Op: Op.Subtract } binary => Infix(binary, "-", Sum),
            Binary { Op: Op.Multiply } binary => Infix(binary, "*", Product),
            Binary { Op: Op.Divide } binary => Infix(binary, "/", Product),
            Binary { Op: Op.Power } binary => ($"{Write(binary.A, Atom)}^{Write(binary.B, Power)}", Power),
            Binary binary => ($"{Name(binary.Op)}({Write(binary.A)}, {Write(binary.B)})", Atom),
            _ => throw new ArgumentOutOfRangeException(nameof(expr)),
        };
        return binding < needed ? $"({text})" : text;
    }

    private static (string, int) Infix(Binary binary, string sign, int binding) =>
        ($"{Write(binary.A, binding)} {sign} {Write(binary.B, binding + 1)}", binding);

    private static string Name(Op op) => op.ToString().ToLowerInvariant();
}
