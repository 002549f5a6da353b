namespace SpatialEpi.Pictures;

/// <summary>Common charts, ready made.</summary>
internal static class Charts
{
    public const int MaxRankedBars = 40;

    /// <summary>
    /// Horizontal bars with their values, the longest on top. Past <see cref="MaxRankedBars"/>, the shortest are left out.
    /// </summary>
    public static Chart Ranked(string title, ChartAxis axis, IEnumerable<(string Name, double Value)> items)
    {
        var all = items.OrderByDescending(item => Math.Abs(item.Value)).ToList();
        var shown = all.Take(MaxRankedBars).Reverse().ToList();
        double[] positions = [.. shown.Select((_, index) => (double)index)];
        BarSeries Bars(Rgb colour, Func<double, bool> takes) =>
            new("", positions, [.. shown.Select(item => takes(item.Value) ? item.Value : double.NaN)], 0.7)
            {
                Horizontal = true,
                Colour = colour,
                Names = [.. shown.Select(item => axis.Percent ? NumberLabel.Percent(item.Value) : NumberLabel.Of(item.Value))],
            };

        var names = new ChartAxis("") { Categories = [.. shown.Select(item => item.Name)] };
        return new Chart(title, axis, names, [Bars(Palette.Blue, value => value >= 0), Bars(Palette.Red, value => value < 0)])
        {
            Subtitle = all.Count > shown.Count ? $"The largest {shown.Count} of {all.Count:N0}" : "",
        };
    }

    /// <summary>A table of values as coloured cells, with their numbers when there is room.</summary>
    /// <param name="values">Indexed by x, then y.</param>
    public static Chart HeatMap(
        string title,
        (string Label, IEnumerable<string> Names) x,
        (string Label, IEnumerable<string> Names) y,
        double[,] values,
        Colouring colouring) =>
        new(title, new(x.Label) { Categories = [.. x.Names] }, new(y.Label) { Categories = [.. y.Names] }, [new HeatSeries(values)])
        {
            Colouring = colouring,
        };

    /// <summary>Nodes coloured by a value, grey for NaN, and placed by their edges. It suits up to about 2,000 nodes.</summary>
    /// <param name="layers">The edges, between indices of the values, in named groups.</param>
    public static Chart Network(
        string title,
        IReadOnlyList<double> values,
        IReadOnlyList<(string Label, IReadOnlyList<(int From, int To)> Edges)> layers,
        Colouring colouring)
    {
        static double[] Ends(IEnumerable<(int From, int To)> edges, double[] at) =>
            [.. edges.SelectMany(edge => new[] { at[edge.From], at[edge.To], double.NaN })];

        var (x, y) = NetworkLayout.Place(values.Count, [.. layers.SelectMany(layer => layer.Edges)]);
        var lines = layers.Select(layer => new LineSeries(layer.Label, Ends(layer.Edges, x), Ends(layer.Edges, y)) { Faint = true });
        var nodes = new PointSeries("", x, y) { Values = values };
        return new Chart(title, ChartAxis.Hidden, ChartAxis.Hidden, [.. lines, nodes]) { Colouring = colouring };
    }
}
