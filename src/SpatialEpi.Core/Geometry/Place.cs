using SpatialEpi.Input;

namespace SpatialEpi.Geometry;

/// <summary>
/// A place as a scenario gives it. Coordinates are longitude and latitude on a geographic map, else km.
/// Wherever a place is optional, null means everywhere.
/// </summary>
internal abstract record Place
{
    public Origin Origin { get; init; }
}

internal sealed record ZonePlace(string Name) : Place;

/// <summary>The union of its parts.</summary>
internal sealed record ListPlace(IReadOnlyList<Place> Parts) : Place;

internal sealed record CirclePlace(double X, double Y, double RadiusKm) : Place;

internal sealed record BoxPlace(double X0, double Y0, double X1, double Y1) : Place;

/// <summary>A place already laid on the space at hand, for trying many changes or sites quickly.</summary>
internal sealed record CoverPlace(Cover Cover) : Place;

/// <summary>A bell around a point; only first cases can be spread this way.</summary>
internal sealed record GaussianPlace(double X, double Y, double SigmaKm) : Place;

/// <summary>The points, lines or polygons of a file, each widened by the radius.</summary>
internal sealed record ShapesPlace(IReadOnlyList<Shape> Shapes, double RadiusKm) : Place
{
    /// <summary>A label for each shape, when the file has them.</summary>
    public IReadOnlyList<string>? Names { get; init; }
}
