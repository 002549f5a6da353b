namespace SpatialEpi.Toml;

/// <summary>The numbers that a key takes, with both ends included, and how a message words them.</summary>
internal sealed record Bounds(double Low, double High, string Words)
{
    /// <summary>Products of several such numbers are still far from overflowing.</summary>
    public const double Largest = 1e30;

    public static readonly Bounds Any = new(-Largest, Largest, "a finite number");
    public static readonly Bounds NonNegative = new(0, Largest, "0 or more");
    public static readonly Bounds Positive = new(1 / Largest, Largest, "more than 0");
    public static readonly Bounds Share = new(0, 1, "a share from 0 to 1");
    public static readonly Bounds UpToInfinity = new(0, double.PositiveInfinity, "0 or more, or inf");

    public bool Holds(double value) => value >= Low && value <= High;
}
