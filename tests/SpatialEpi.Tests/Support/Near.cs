namespace SpatialEpi.Tests;

internal static class Near
{
    /// <summary>Asserts a relative error.</summary>
    public static void Equal(double expected, double actual, double relative = 1e-5) =>
        Assert.Equal(expected, actual, relative * Math.Abs(expected));

    public static void Equal(IEnumerable<double> expected, IEnumerable<double> actual, double relative = 1e-5)
    {
        Assert.Equal(expected.Count(), actual.Count());
        Assert.All(expected.Zip(actual), pair => Equal(pair.First, pair.Second, relative));
    }
}
