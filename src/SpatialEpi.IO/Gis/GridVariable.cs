namespace SpatialEpi.Gis;

/// <summary>A quantity with a value in each cell.</summary>
/// <param name="Name">Letters, digits and underscores.</param>
/// <param name="Units">As UDUNITS writes them: "km-2" for a density, "1" for none.</param>
internal sealed record GridVariable(string Name, string Description, string Units)
{
    /// <summary>What a density is multiplied by to give people.</summary>
    public static GridVariable Land { get; } = new("land_km2", "Land in the cell", "km2");
}
