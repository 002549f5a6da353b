using System.Globalization;

namespace SpatialEpi.Studio;

/// <summary>A line of a form: a value to type, something to open or, with neither, a heading.</summary>
internal sealed record FormRow(string Label, string Value = "")
{
    public string Unit { get; init; } = "";

    public string Help { get; init; } = "";

    /// <summary>The key of the scenario whose faults are shown here.</summary>
    public string? Key { get; init; }

    /// <summary>Throws to refuse.</summary>
    public Action<string>? Set { get; init; }

    public Action? Open { get; init; }

    public Action? Remove { get; init; }

    public IReadOnlyList<string> Choices { get; init; } = [];

    /// <summary>By how much the arrows change a number; by default, one in its second digit.</summary>
    public double? Step { get; init; }

    /// <summary>Stands to the right of the row before it, as in a matrix.</summary>
    public bool Continues { get; init; }

    public bool IsHeading => Set is null && Open is null;

    /// <summary>The next value up (1) or down (-1); null when it has none.</summary>
    public string? Nudged(int direction)
    {
        if (Choices.Count > 0)
        {
            return Choices[(Math.Max(Choices.ToList().IndexOf(Value), 0) + direction + Choices.Count) % Choices.Count];
        }

        if (!double.TryParse(Value.Replace("_", ""), NumberStyles.Float, CultureInfo.InvariantCulture, out var number))
        {
            return null;
        }

        var step = Step ?? (number == 0 ? 0.1 : Math.Pow(10, Math.Floor(Math.Log10(Math.Abs(number * (1 + (1e-9 * direction))))) - 1));
        return (number + (direction * step)).ToString("G12", CultureInfo.InvariantCulture);
    }
}
