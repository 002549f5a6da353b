namespace SpatialEpi.Geometry;

/// <summary>Square cells over a region, in its km. Row 0 is the southernmost.</summary>
/// <param name="X0">The west edge of column 0.</param>
/// <param name="Y0">The south edge of row 0.</param>
internal readonly record struct Lattice(double X0, double Y0, double CellKm, int Columns, int Rows)
{
    public double CentreX(int column) => X0 + ((column + 0.5) * CellKm);

    public double CentreY(int row) => Y0 + ((row + 0.5) * CellKm);
}

/// <summary>One value for each cell of a lattice, row by row; NaN where there is no land or no value.</summary>
internal sealed record Raster(Lattice Lattice, float[] Values)
{
    public float this[int column, int row] => Values[(row * Lattice.Columns) + column];
}
