using System.Runtime.CompilerServices;
using SkiaSharp;
using SpatialEpi.Geometry;
using SpatialEpi.Pictures;

namespace SpatialEpi.Drawing;

/// <summary>Colours the pixels of one panel. It paints past the coast, and the overlay then hides all but the land.</summary>
internal sealed class FieldPainter(Region region, MapView view, ColourScale? scale, float zoom)
{
    private const int Shades = 512;

    /// <summary>A pixel whose neighbours with values weigh less than this has no value.</summary>
    private const float LeastWeight = 0.02f;

    private static readonly uint NoValue = Sheet.Pack(Palette.NoValue);
    private static readonly uint PlainLand = Sheet.Pack(Rgb.FromHex(0xF0EDE4));

    private readonly SKRectI box = SKRectI.Ceiling(SKMatrix.CreateScale(zoom, zoom).MapRect(view.Box), outwards: true);
    private readonly uint[] shades =
        [.. Enumerable.Range(0, Shades + 1).Select(i => Sheet.Pack(scale?.Map.At((double)i / Shades) ?? default))];
    private float[] fractions = [];
    private int[]? zoneOfPixel;

    public void Paint(Sheet sheet, MapField? field)
    {
        if (field is null || scale is null)
        {
            for (var y = 0; y < box.Height; y++)
            {
                Row(sheet, y).Fill(PlainLand);
            }

            return;
        }

        Array.Resize(ref fractions, field.Values.Length);
        for (var i = 0; i < fractions.Length; i++)
        {
            fractions[i] = (float)scale.Fraction(field.Values[i]);
        }

        if (field.Lattice is { } lattice)
        {
            PaintRaster(sheet, lattice);
        }
        else
        {
            PaintZones(sheet);
        }
    }

    private Span<uint> Row(Sheet sheet, int y) => sheet.Pixels.Slice(((box.Top + y) * sheet.PixelWidth) + box.Left, box.Width);

    private uint Shade(float fraction) => float.IsNaN(fraction) ? NoValue : shades[(int)((fraction * Shades) + 0.5f)];

    /// <summary>Bilinear between the centres of cells. Cells without a value get no weight, which carries values up to the coast.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PaintRaster(Sheet sheet, Lattice lattice)
    {
        var columns = new (int, int, float)[box.Width];
        for (var x = 0; x < columns.Length; x++)
        {
            columns[x] = Neighbours((view.ToKm((box.Left + x + 0.5) / zoom, 0).X - lattice.X0) / lattice.CellKm, lattice.Columns);
        }

        var (sums, weights) = (new float[lattice.Columns], new float[lattice.Columns]);
        for (var y = 0; y < box.Height; y++)
        {
            var (south, north, up) = Neighbours((view.ToKm(0, (box.Top + y + 0.5) / zoom).Y - lattice.Y0) / lattice.CellKm, lattice.Rows);
            for (var column = 0; column < sums.Length; column++)
            {
                var low = fractions[(south * sums.Length) + column];
                var high = fractions[(north * sums.Length) + column];
                sums[column] = (float.IsNaN(low) ? 0 : low * (1 - up)) + (float.IsNaN(high) ? 0 : high * up);
                weights[column] = (float.IsNaN(low) ? 0 : 1 - up) + (float.IsNaN(high) ? 0 : up);
            }

            var row = Row(sheet, y);
            for (var x = 0; x < row.Length; x++)
            {
                var (west, east, across) = columns[x];
                var weight = float.Lerp(weights[west], weights[east], across);
                row[x] = weight < LeastWeight ? NoValue : Shade(float.Lerp(sums[west], sums[east], across) / weight);
            }
        }
    }

    /// <summary>The cells whose centres lie on each side of a position, measured in cells, and the share of the second.</summary>
    private static (int, int, float) Neighbours(double position, int count)
    {
        var centred = Math.Clamp(position - 0.5, 0, count - 1);
        return ((int)centred, Math.Min((int)centred + 1, count - 1), (float)(centred % 1));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PaintZones(Sheet sheet)
    {
        zoneOfPixel ??= FindZones();
        for (var y = 0; y < box.Height; y++)
        {
            var row = Row(sheet, y);
            for (var x = 0; x < row.Length; x++)
            {
                var zone = zoneOfPixel[(y * box.Width) + x];
                row[x] = zone < 0 ? NoValue : Shade(fractions[zone]);
            }
        }
    }

    /// <summary>
    /// Draws each zone with its number as its colour: outlines first, to cover the pixels that the coast cuts, then insides.
    /// </summary>
    private int[] FindZones()
    {
        using var numbers = new SKBitmap(box.Width, box.Height, SKColorType.Bgra8888, SKAlphaType.Premul);
        using var canvas = new SKCanvas(numbers);
        using var paint = new SKPaint { StrokeWidth = 2 / zoom, StrokeJoin = SKStrokeJoin.Bevel };
        canvas.Clear();
        canvas.Translate(-box.Left, -box.Top);
        canvas.Scale(zoom);
        foreach (var style in (SKPaintStyle[])[SKPaintStyle.Stroke, SKPaintStyle.Fill])
        {
            foreach (var (index, zone) in region.Zones.Index())
            {
                using var path = view.Path(zone.Shape);
                (paint.Style, paint.Color) = (style, new SKColor(0xFF000000 | (uint)(index + 1)));
                canvas.DrawPath(path, paint);
            }
        }

        return [.. numbers.Pixels.Select(colour => (int)((uint)colour & 0xFFFFFF) - 1)];
    }
}
