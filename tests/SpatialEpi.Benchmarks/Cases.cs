namespace SpatialEpi.Benchmarks;

/// <summary>The scenarios that are timed.</summary>
internal static class Cases
{
    public const string Front = Epidemic + """
        time = { end = 100 }
        map = { rectangle = [256, 256], density = 1000, cell = 0.25, diffusion = 1 }
        infect = [{ people = 100, where = { at = [128, 128], sigma = 2 } }]
        """;

    public const string Rectangle = Epidemic + """
        time = { end = 120 }
        map = { rectangle = [30, 50], density = 1000, cell = 0.125, diffusion = 16 }
        infect = [{ people = 100, where = { at = [5, 5], sigma = 2 } }]
        """;

    /// <summary>A round city, from <see cref="Coast"/>.</summary>
    public const string City = Epidemic + """
        time = { end = 120 }
        map = { file = "coast-10000.geojson", crs = "km", density = 1000, cell = 0.125, diffusion = 16, zone = { grid = 5 } }
        infect = [{ people = 100, where = { at = [5, 5], radius = 2 } }]
        """;

    private const string Epidemic = """
        model = "sir"
        parameters = { beta = 0.57, gamma = 0.333 }

        """;

    /// <summary>GeoJSON of a wavy outline about 20 km in radius.</summary>
    public static string Coast(int vertices)
    {
        var points = Enumerable.Range(0, vertices + 1).Select(i => i % vertices * Math.Tau / vertices).Select(angle =>
        {
            var radius = 20 + Math.Sin(7 * angle) + (0.1 * Math.Sin(300 * angle));
            return $"[{radius * Math.Cos(angle):F7}, {radius * Math.Sin(angle):F7}]";
        });
        return $$"""{ "type": "Polygon", "coordinates": [[{{string.Join(", ", points)}}]] }""";
    }
}
