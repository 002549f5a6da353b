using SpatialEpi.Gis;
using SpatialEpi.Simulation;
using SpatialEpi.Spaces;

namespace SpatialEpi.Operations;

/// <summary>Writes every compartment's density as a run goes: grids.nc for all times, and a GeoTIFF in grids/ for each.</summary>
internal sealed class GridOutput : IDisposable
{
    private readonly MapSpace map;
    private readonly OperationContext context;
    private readonly bool geoTiff;
    private readonly GridVariable[] variables;
    private readonly Stream? netCdfFile;
    private readonly NetCdfWriter? netCdf;

    private GridOutput(Setup setup, MapSpace map, GisFormats formats, OperationContext context)
    {
        (this.map, this.context, geoTiff) = (map, context, formats.GeoTiff);
        variables = [.. setup.Model.Compartments.Select(name => new GridVariable(name, $"People in {name} per km²", "km-2"))];
        if (formats.NetCdf)
        {
            netCdfFile = context.Results.Create("grids.nc");
            netCdf = new NetCdfWriter(netCdfFile, setup.Scenario.Title, map.Region, map.Grid.Lattice, setup.Scenario.Time, variables);
        }
    }

    /// <summary>Null when no grid was asked for, or there is none.</summary>
    public static GridOutput? Open(Setup setup, GisFormats formats, OperationContext context)
    {
        if (formats is { GeoTiff: false, NetCdf: false })
        {
            return null;
        }

        context.Warn(setup.Space is MapSpace ? [] : ["No GeoTIFF or NetCDF was written, as only a run on a map has a grid."]);
        return setup.Space is MapSpace map ? new GridOutput(setup, map, formats, context) : null;
    }

    public void Add(Simulator now)
    {
        var rasters = variables.Select((_, compartment) => map.Density(now.People.Values, [compartment])).ToList();
        netCdf?.Add(now.Time, rasters);
        if (geoTiff)
        {
            using var file = context.Results.Create($"grids/time-{now.Time:0000.##########}.tif");
            GeoTiffWriter.Write(file, map.Region, [.. variables.Zip(rasters)]);
        }
    }

    public void Dispose() => netCdfFile?.Dispose();
}
