using SpatialEpi.Geometry;
using SpatialEpi.Input;

namespace SpatialEpi.Scenarios;

/// <summary>One entry of a scenario that acts on a place. Times are in the scenario's unit; compartments are named.</summary>
internal abstract record Intervention
{
    public Origin Origin { get; init; }

    /// <summary>Null is everywhere.</summary>
    public Place? Where { get; init; }
}

/// <summary>A share of the people who start in another compartment than the first.</summary>
internal sealed record InitialShare(string Compartment, double Share) : Intervention;

/// <summary>First cases: susceptibles moved into an infected compartment.</summary>
internal sealed record Infection(double People) : Intervention
{
    /// <summary>A constant parameter that gives the number of people instead, so that it can be fitted.</summary>
    public string? PeopleParameter { get; init; }

    public double Time { get; init; }

    /// <summary>Null is the first infected compartment.</summary>
    public string? Into { get; init; }
}

/// <summary>Takes a parameter from the value that earlier entries give to a new one. Has one of To and Factor.</summary>
internal sealed record Change(string Parameter) : Intervention
{
    /// <summary>As <see cref="Parameter"/>: every compartment's diffusion on a map.</summary>
    public const string Diffusion = "diffusion";

    /// <summary>As <see cref="Parameter"/>: the multiplier, normally 1, of trips from and to the place, in patches.</summary>
    public const string Travel = "travel";

    public double? To { get; init; }

    public double? Factor { get; init; }

    public double Start { get; init; }

    public double Ramp { get; init; }

    public double End { get; init; } = double.PositiveInfinity;
}

/// <summary>A campaign that offers each person in its place one dose. Has one of Doses and Share.</summary>
internal sealed record Vaccination : Intervention
{
    public double? Doses { get; init; }

    /// <summary>Of those eligible when the campaign starts.</summary>
    public double? Share { get; init; }

    public double Time { get; init; }

    /// <summary>Doses a day, whatever the time unit; null gives them all at once.</summary>
    public double? PerDay { get; init; }

    /// <summary>The share of dosed susceptibles who are protected.</summary>
    public double Efficacy { get; init; } = 1;

    /// <summary>Whether only susceptibles get doses.</summary>
    public bool Targeted { get; init; } = true;

    /// <summary>Added to the model when it lacks it.</summary>
    public string To { get; init; } = "V";
}

/// <summary>Moves each person of one compartment in a catchment to another, at a rate. To is added to the model when it is V.</summary>
internal sealed record Site(string From, string To, double Rate) : Intervention
{
    public double Start { get; init; }

    public double End { get; init; } = double.PositiveInfinity;
}

/// <summary>Edges of the map that remove people.</summary>
/// <param name="To">Null when they leave the map.</param>
/// <param name="Speed">km per time unit; infinity absorbs.</param>
internal sealed record Boundary(string From, string? To, double Speed) : Intervention;
