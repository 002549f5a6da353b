using System.Globalization;
using SpatialEpi.Scenarios;

namespace SpatialEpi.Pictures;

/// <summary>Numbers and times as short labels for people to read.</summary>
internal static class NumberLabel
{
    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    /// <summary>Such as 0.0123, 12,300, 9.21M and 2.5×10⁻⁷.</summary>
    /// <param name="digits">The most significant digits to keep.</param>
    public static string Of(double value, int digits = 3)
    {
        if (!double.IsFinite(value))
        {
            return double.IsNaN(value) ? "–" : value > 0 ? "∞" : "−∞";
        }

        var scientific = Math.Abs(value).ToString($"E{digits - 1}", Invariant);
        var size = double.Parse(scientific, Invariant);
        return (value < 0 ? "−" : "") + size switch
        {
            0 => "0",
            < 1e-4 or >= 1e10 => PowerOfTen(scientific),
            >= 1e6 => Plain(size / 1e6) + "M",
            _ => Plain(size),
        };
    }

    /// <summary>A share from 0 to 1 as a percentage.</summary>
    public static string Percent(double share, int digits = 3) => Of(100 * share, digits) + "%";

    /// <summary>A number of people: in full from 100 on, and else with its fraction.</summary>
    public static string People(double count) => count >= 100 ? $"{count:N0}" : Of(count);

    /// <summary>"Day 12", followed by the date when there is one.</summary>
    public static string Time(Timeline timeline, double time) =>
        $"{timeline.Unit} {Of(time, 5)}" + timeline.DateAt(time)?.ToString(" · d MMM yyyy", Invariant);

    private static string Plain(double size) => size.ToString("#,0.##############", Invariant);

    private static string PowerOfTen(string scientific)
    {
        var parts = scientific.Split('E');
        var mantissa = Plain(double.Parse(parts[0], Invariant));
        var exponent = int.Parse(parts[1], Invariant).ToString(Invariant).Select(Raised);
        return (mantissa == "1" ? "10" : mantissa + "×10") + string.Concat(exponent);
    }

    private static char Raised(char digit) => digit == '-' ? '⁻' : "⁰¹²³⁴⁵⁶⁷⁸⁹"[digit - '0'];
}
