namespace SpatialEpi.Fitting;

/// <summary>The mean of every observation, series after series, as a function of a point. Safe on several threads.</summary>
internal interface ICurve
{
    IReadOnlyList<Unknown> Unknowns { get; }

    IReadOnlyList<CaseSeries> Series { get; }

    /// <summary>The same curve, computed faster and less exactly.</summary>
    ICurve Rough { get; }

    /// <summary>The same curve, seen at other times.</summary>
    ICurve At(IReadOnlyList<CaseSeries> series);

    /// <exception cref="InputException">The model cannot be run at this point.</exception>
    double[] Means(double[] point);

    /// <summary>The derivatives of the means by position, for each unknown and then each observation.</summary>
    double[][] Slopes(double[] point);
}

/// <summary>Derivatives by central differences, which turn one-sided at the bounds.</summary>
internal static class Differences
{
    /// <returns>By unknown, then by output of the function.</returns>
    public static double[][] Of(Func<double[], double[]> function, double[] point, double step) => [.. point.Select((position, j) =>
    {
        var (low, high) = (Math.Max(position - step, 0), Math.Min(position + step, 1));
        return function(Moved(point, j, high)).Zip(function(Moved(point, j, low)), (above, below) => (above - below) / (high - low)).ToArray();
    })];

    public static double[] Moved(double[] point, int unknown, double position) => [.. point[..unknown], position, .. point[(unknown + 1)..]];
}
