using SpatialEpi.Examples;

namespace SpatialEpi.Studio;

/// <summary>The cities first, so that Enter alone shows an epidemic; then the user's own files, and the other examples.</summary>
internal sealed class StartScreen(Shell shell) : Screen
{
    private const int Widest = 136;

    private static readonly string[] Cities = ["london-front", "new-york-front", "mexico-city", "mexico-front"];

    private readonly Opener opener = new(shell);
    private readonly Memo<Menu> menu = new();

    public override (string, Style) Status => (Menu.Selected!.Detail, Theme.Dim);

    public override IEnumerable<Shortcut> Shortcuts =>
    [
        .. Menu.Shortcuts,
        new("o", "Open", "Open a scenario", opener.PickScenario),
        new("Ctrl+O", "", "Open a scenario", opener.PickScenario),
        new("m", "From a map", "Start from a map file", opener.PickMap),
    ];

    private Menu Menu => menu.For(shell.Recent.All, () => new Menu(Items()));

    public override void Draw(Canvas canvas)
    {
        var (margin, top) = (Math.Max((canvas.Width - Widest) / 2, 1), canvas.Height > 30 ? 2 : 0);
        var page = canvas.Part(margin, top, canvas.Width - (2 * margin), canvas.Height - top - 1);
        page.Write(page.Write(0, 0, "SpatialEpi", Theme.Strong) + 2, 0, "Epidemics on real maps", Theme.Text);
        page.WriteRight(0, Product.Version, Theme.Dim);
        for (var x = 0; x < page.Width; x++)
        {
            page.Put(x, 1, "▀", Theme.On(Theme.Ramp(ColourMap.Heat, 1 - ((double)x / page.Width))));
        }

        Menu.Draw(page.Below(2));
    }

    private List<MenuItem> Items()
    {
        var examples = Example.All.ToLookup(example => Cities.Contains(example.Name));
        return
        [
            new("Watch an epidemic cross a city"),
            .. examples[true].OrderBy(example => Array.IndexOf(Cities, example.Name)).Select(Item),
            new(""),
            new("Your own"),
            new("Open a scenario…", "A .toml file", opener.PickScenario),
            new("Start from a map…", "GeoJSON, shapefile, GeoPackage, TopoJSON or KML", opener.PickMap),
            .. shell.Recent.All.Select(path =>
                new MenuItem(Path.GetFileName(path), $"Recent, in {Path.GetDirectoryName(path)}", () => opener.Open(path, []))),
            new(""),
            new("More examples"),
            .. examples[false].Select(Item),
        ];
    }

    private MenuItem Item(Example example) => new(example.Name, example.Description, () => opener.Open(example));
}
