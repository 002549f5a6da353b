namespace SpatialEpi.Fitting;

/// <summary>
/// A number to estimate. Searches work on its position between its bounds, from 0 to 1, and a point holds the position of each unknown.
/// </summary>
internal sealed record Unknown(string Name, double Low, double High, double Guess)
{
    /// <summary>Whether it is a moment on the scenario's timeline.</summary>
    public bool IsTime { get; init; }

    /// <summary>Whether equal steps in position are equal ratios in value.</summary>
    public bool IsLogarithmic => Low > 0 && !IsTime;

    /// <summary>Positions beyond 0 and 1 give the bounds.</summary>
    public double ValueAt(double position) =>
        position <= 0 ? Low
        : position >= 1 ? High
        : IsLogarithmic ? Low * Math.Pow(High / Low, position) : double.Lerp(Low, High, position);

    public double PositionOf(double value)
    {
        var inside = Math.Clamp(value, Low, High);
        return IsLogarithmic ? Math.Log(inside / Low) / Math.Log(High / Low) : (inside - Low) / (High - Low);
    }
}
