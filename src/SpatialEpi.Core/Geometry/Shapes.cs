using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Utilities;

namespace SpatialEpi.Geometry;

/// <summary>Small operations on any geometry.</summary>
internal static class Shapes
{
    /// <summary>A copy with every vertex moved.</summary>
    public static Shape Move(Shape shape, Func<Coordinate, Coordinate> move) =>
        new GeometryEditor(GeometryFactory.Default).Edit(shape, new Mover(move));

    /// <summary>The polygons of any geometry, without the points and lines that overlays leave.</summary>
    public static Shape Polygons(Shape shape) =>
        shape is IPolygonal ? shape : shape.Factory.CreateMultiPolygon([.. Parts(shape)]);

    /// <summary>Each polygon that is not empty.</summary>
    public static IEnumerable<Polygon> Parts(Shape shape) =>
        PolygonExtracter.GetPolygons(shape).Cast<Polygon>().Where(part => !part.IsEmpty);

    private sealed class Mover(Func<Coordinate, Coordinate> move) : GeometryEditor.CoordinateOperation
    {
        public override Coordinate[] Edit(Coordinate[] coordinates, Shape geometry) => [.. coordinates.Select(move)];
    }
}
