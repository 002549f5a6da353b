using SpatialEpi.Geometry;

namespace SpatialEpi.Tests.Core.Geometry;

public sealed class EqualAreaProjectionTests
{
    [Fact]
    public void It_gives_the_worked_example_of_EPSG_guidance_note_7_2()
    {
        var point = new EqualAreaProjection(10, 52).ToKm(5, 50);

        Assert.Equal(3962.79945 - 4321, point.X, 1e-5);
        Assert.Equal(2999.71885 - 3210, point.Y, 1e-5);
    }

    [Fact]
    public void The_inverse_returns_every_point_the_centre_included()
    {
        var random = new Random(2);
        for (var trial = 0; trial < 200; trial++)
        {
            var projection = new EqualAreaProjection(random.Next(-180, 181), random.Next(-89, 90));
            var (x, y) = trial % 10 == 0 ? (0, 0) : (random.Next(-5000, 5000), random.Next(-5000, 5000));
            var (longitude, latitude) = projection.ToDegrees(x, y);

            Assert.InRange(projection.ToKm(longitude, latitude).Distance(new(x, y)), 0, 1e-5);
        }
    }
}
