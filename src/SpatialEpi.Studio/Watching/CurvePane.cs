namespace SpatialEpi.Studio;

/// <summary>The curves of the main screen with the time cursor, and the figures of the run beside those of the pinned one.</summary>
internal sealed class CurvePane(LiveRun live, Playhead playhead)
{
    private readonly Memo<ChartView> view = new();
    private Lines? chosen;

    private enum Lines { One, Compartments, Zones }

    public Shortcut Shortcut => new("g", "Curves", "Draw one curve, all compartments, or each zone", () =>
        chosen = (Lines)(((int)Kind + 1) % (live.Shown?.Recording.Result.Zones.Count > 1 ? 3 : 2)));

    // Patches without a map have only their curves to tell them apart.
    private Lines Kind => chosen ?? (live.Shown?.Recording is { Panel: null, Result.Zones.Count: > 1 } ? Lines.Zones : Lines.One);

    /// <param name="zone">Shows this zone alone.</param>
    public void Draw(Canvas canvas, Recording run, RunLayer layer, bool log, int? zone)
    {
        var chart = view.For((run, live.Pinned, layer, log, zone, Kind), () => new ChartView(Make(run, layer, log, zone)));
        var plot = chart.Draw(canvas.Titled(chart.Title), playhead.Time);
        plot.Canvas.OnTouch(touch => playhead.Seek(plot.ValueAt(touch.X)));
    }

    /// <returns>What is left below.</returns>
    public Canvas DrawFigures(Canvas canvas, Take take)
    {
        int[] starts = canvas.Width < 48 ? [0, 5, 14, 22, 29] : [0, 8, 20, 31, 40];
        Write(0, ["R0", "Peak", $"on {take.Recording.Setup.Scenario.Time.UnitName}", "Attack"], Theme.Dim);
        Write(1, Figures(take), take.IsPreview ? Theme.Text : Theme.Strong);
        Write(2, live.Pinned is { } pinned ? [.. Figures(pinned), canvas.Width < 48 ? "pin" : "pinned"] : [], Theme.Dim);
        return canvas.Below(live.Pinned is null && canvas.Height < 30 ? 2 : 3);

        void Write(int y, string[] texts, Style style) =>
            texts.Zip(starts).ToList().ForEach(cell => canvas.Write(cell.Second, y, cell.First, style));
    }

    private static string[] Figures(Take take) =>
    [
        take.R0 is { } r0 ? NumberLabel.Of(r0) : "…",
        NumberLabel.Of(take.Recording.Result.PeakInfected),
        NumberLabel.Of(take.Recording.Result.PeakTime),
        NumberLabel.Percent(take.Recording.Summary.AttackRate),
    ];

    private Chart Make(Recording run, RunLayer layer, bool log, int? zone)
    {
        var (result, name) = (run.Result, zone is { } one ? run.Result.Zones[one] : null);
        var chart = (zone is null ? Kind : Lines.One) switch
        {
            Lines.Compartments => RunPictures.Compartments(result),
            Lines.Zones => RunPictures.Zones(result, layer.Compartments),
            _ => RunPictures.Curve(result, layer.Compartments, zone),
        };
        Series[] series = [.. PinnedCurves(chart, layer, name), .. chart.Series];
        var top = series.OfType<LineSeries>().Max(line => line.Y.Max());
        return chart with { Series = series, Y = new ChartAxis("") { Log = log, Min = log ? Colouring.LogDepth * top : 0 } };
    }

    // The pinned run may have other compartments and zones, so they are matched by name.
    private IEnumerable<LineSeries> PinnedCurves(Chart chart, RunLayer layer, string? zone)
    {
        if (live.Pinned?.Recording is not { Result: var result } pinned)
        {
            return [];
        }

        var (labels, zones) = (chart.Series.Select(series => series.Label).ToList(), result.Zones.ToList());
        var sum = pinned.Layers.FirstOrDefault(other => other.Name == layer.Name)?.Compartments;
        var curves = (zone is null ? Kind : Lines.Zones) switch
        {
            Lines.Compartments => result.Compartments.Intersect(labels).Select(name => result.Curve(name)),
            _ when sum is null => [],
            Lines.Zones => zones.Intersect(zone is null ? labels : [zone]).Select(name => result.Curve(sum, zones.IndexOf(name))),
            _ => [result.Curve(sum)],
        };
        return curves.Select(curve => new LineSeries("pinned", result.Times, curve) { Dashed = true, Colour = Theme.Dim.Fore });
    }
}
