namespace SpatialEpi.Studio;

/// <summary>One chart or one map of a picture: a terminal has no room for several side by side.</summary>
internal sealed record PictureView(string Title, string Caption, Action<Canvas> Draw)
{
    public static IEnumerable<PictureView> Of(Picture picture, string caption) => picture switch
    {
        Chart chart => [Of(chart, caption)],
        ChartGrid grid => grid.Charts.Select(chart => Of(chart.Title == "" ? chart with { Title = grid.Title } : chart, caption)),
        MapPicture maps => Panels(maps, caption),
        _ => [],
    };

    private static PictureView Of(Chart chart, string caption)
    {
        var view = new ChartView(chart);
        return new PictureView(chart.Title, caption, canvas => view.Draw(canvas));
    }

    private static IEnumerable<PictureView> Panels(MapPicture maps, string caption)
    {
        var scale = maps.Colouring?.Fit(maps.Panels.Select(panel => panel.Field).OfType<MapField>());
        return maps.Panels.Select(panel => (Panel: panel, View: new MapView(panel.Region))).Select(map =>
            new PictureView(
                map.Panel.Title == "" ? maps.Title : map.Panel.Title, caption, canvas => map.View.Draw(canvas, map.Panel, scale)));
    }
}
