namespace SpatialEpi.Operations;

/// <summary>Which files for GIS programs were asked for: grids as GeoTIFF or NetCDF, and zones as GeoJSON.</summary>
internal sealed record GisFormats(bool GeoTiff = false, bool NetCdf = false, bool GeoJson = false);
