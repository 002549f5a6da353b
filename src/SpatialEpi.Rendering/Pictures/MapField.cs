using SpatialEpi.Geometry;

namespace SpatialEpi.Pictures;

/// <summary>What colours a map: a value for each cell of a lattice or, without one, for each zone. NaN is no value.</summary>
internal sealed record MapField(float[] Values, Lattice? Lattice)
{
    public static MapField Of(Raster raster) => new(raster.Values, raster.Lattice);

    /// <summary>A choropleth, from values in the order of the region's zones.</summary>
    public static MapField OfZones(IEnumerable<double> values) => new([.. values.Select(value => (float)value)], null);

    /// <summary>
    /// The least, the least positive and the greatest of the finite values, which settle any scale. Infinite if there is none.
    /// </summary>
    public double[] Extremes()
    {
        var (least, positive, greatest) = (float.PositiveInfinity, float.PositiveInfinity, float.NegativeInfinity);
        foreach (var value in Values)
        {
            if (float.IsFinite(value))
            {
                (least, greatest) = (Math.Min(least, value), Math.Max(greatest, value));
                positive = value > 0 && value < positive ? value : positive;
            }
        }

        return [least, positive, greatest];
    }

    /// <summary>A copy with so many cells at most, each the mean of the values in a square block.</summary>
    public MapField Shrunk(int maxCells)
    {
        if (Lattice is not { } fine || Values.Length <= maxCells)
        {
            return this with { Values = [.. Values] };
        }

        static int Blocks(int cells, int side) => (cells + side - 1) / side;

        var block = Enumerable.Range(2, Values.Length).First(side => Blocks(fine.Columns, side) * Blocks(fine.Rows, side) <= maxCells);
        var coarse = fine with { CellKm = fine.CellKm * block, Columns = Blocks(fine.Columns, block), Rows = Blocks(fine.Rows, block) };
        var means = new float[coarse.Columns * coarse.Rows];
        for (var cell = 0; cell < means.Length; cell++)
        {
            means[cell] = BlockMean(cell % coarse.Columns * block, cell / coarse.Columns * block, block);
        }

        return new MapField(means, coarse);
    }

    /// <summary>The mean of the values in a square of cells, which may overhang the lattice; NaN if there are none.</summary>
    public float BlockMean(int firstColumn, int firstRow, int side)
    {
        var (columns, rows) = (Lattice!.Value.Columns, Lattice.Value.Rows);
        var (sum, count) = (0.0, 0);
        for (var row = Math.Max(firstRow, 0); row < Math.Min(firstRow + side, rows); row++)
        {
            for (var column = Math.Max(firstColumn, 0); column < Math.Min(firstColumn + side, columns); column++)
            {
                var value = Values[(row * columns) + column];
                (sum, count) = float.IsNaN(value) ? (sum, count) : (sum + value, count + 1);
            }
        }

        return (float)(sum / count);
    }
}
