using SpatialEpi.Geometry;
using SpatialEpi.Pictures;
using SpatialEpi.Toml;

namespace SpatialEpi.Operations;

/// <summary>A first scenario for a user's own map, in which a front crosses it in a few months whatever its size.</summary>
internal static class StarterScenario
{
    // The front travels 2√(D (beta - gamma)) = √D km a day, and so √area in about √2000 = 45 days.
    private const double AreaPerDiffusion = 2000;

    private const string Template = """
        # A first scenario for this map. The rates and the diffusion only illustrate: put in your own.
        format = 1
        model = "sir"

        [parameters]
        beta = 0.5    # infections a day by one case among susceptibles
        gamma = 0.25  # recoveries a day

        [time]
        end = 120

        [map]
        diffusion = 1  # km² a day

        """;

    /// <param name="path">Where the scenario would be saved.</param>
    /// <param name="map">Keys of [map]: the file, and how to read it.</param>
    public static ScenarioFile For(string path, TomlValue map, CancellationToken cancel)
    {
        var editor = map.Keys!.Aggregate(new TomlEditor(Template), (text, key) => text.Set($"map.{key.Key}", key.Value));
        var bare = ScenarioFile.Parse(editor.Text, path, cancellation: cancel);
        var region = bare.Map!.Region;
        var zone = region.Zones.MaxBy(zone => zone.Population)!;
        var (centre, radius) = (zone.Shape.InteriorPoint, AxisTicks.RoundUp(Math.Sqrt(zone.Shape.Area) / 8));
        var people = Math.Min(AxisTicks.RoundUp(zone.Population / 10_000), 100);
        editor.Set("map.diffusion", AxisTicks.RoundUp(region.AreaKm2 / AreaPerDiffusion))
            .Append("infect", TomlValue.TableOf(("people", people), ("where", Circle(region, centre.X, centre.Y, radius))));
        return bare.WithText(editor.Text, cancel);
    }

    /// <summary>A place around a point in the region's km, as a scenario writes it.</summary>
    public static TomlValue Circle(Region region, double xKm, double yKm, double radiusKm)
    {
        var (x, y) = region.FromKm(xKm, yKm);
        return TomlValue.TableOf(("at", TomlValue.ListOf(Math.Round(x, 4), Math.Round(y, 4))), ("radius", Math.Round(radiusKm, 9)));
    }
}
