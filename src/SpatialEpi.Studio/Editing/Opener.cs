using SpatialEpi.Examples;
using SpatialEpi.Maps;
using SpatialEpi.Toml;

namespace SpatialEpi.Studio;

/// <summary>The ways to a document. Files are read in the background, and a bad one leaves the studio as it was.</summary>
internal sealed class Opener(Shell shell)
{
    private static readonly string[] MapExtensions = [".geojson", ".json", ".topojson", ".shp", ".zip", ".gpkg", ".kml", ".kmz"];
    private static readonly string[] PeopleWords = ["pop", "pob", "people", "resid", "habit", "einw"];

    public void PickScenario() => shell.Open(new FilePicker(shell, "Open a scenario", [".toml"], path => Open(path, [])));

    public void PickMap() => shell.Open(new FilePicker(shell, "Start from a map", MapExtensions, path => Inspect(path, null)));

    /// <summary>A scenario or a map.</summary>
    public void Open(string path, IReadOnlyList<Setting> settings)
    {
        if (MapExtensions.Contains(Path.GetExtension(path).ToLowerInvariant()))
        {
            Inspect(path, null);
            return;
        }

        Load(cancel => Document.Open(path, settings, cancel), shell.Fail);
    }

    /// <param name="page">The name of the page to show; by default, the one that the example was written for.</param>
    public void Open(Example example, string? page = null)
    {
        var folder = shell.NewScratchFolder();
        Load(cancel => Document.Open(example, folder, cancel), shell.Fail, page);
    }

    private static TomlValue With(TomlValue map, string key, TomlValue? value) => new Setting(key, value).ApplyTo(map);

    private void Load(Func<CancellationToken, Document> load, Action<Exception> failed, string? page = null) => shell.Errand.Start(
        "Opening",
        work =>
        {
            var document = load(work.Cancellation);
            work.Show(() => shell.Show(new Workspace(shell, document, page)));
        },
        failed);

    private void Inspect(string path, string? layer) => shell.Errand.Start(
        "Reading the map",
        work =>
        {
            var contents = MapLoader.Inspect(path, layer);
            var map = TomlValue.TableOf(("file", Path.GetRelativePath(shell.Options.Locate("."), path)));
            work.Show(() => shell.Open(contents.Layer is null && contents.Layers.Count > 1
                ? new MenuDialog(shell, "Which layer?", contents.Layers.Select(name => new MenuItem(name, "", () => Inspect(path, name))))
                : AskZones(layer is null ? map : With(map, "layer", layer), contents.Fields)));
        },
        shell.Fail);

    private MenuDialog AskZones(TomlValue map, IReadOnlyList<FieldSummary> fields) => new(shell, "Which field names the zones?",
    [
        new("(the likeliest)", "each feature is a zone", () => shell.Open(AskPeople(map, fields))),
        .. fields.Select(field => new MenuItem(
            field.Name, string.Join(", ", field.Samples), () => shell.Open(AskPeople(With(map, "zone", field.Name), fields)))),
    ]);

    // Enter alone must not take a column of codes for people, so only a field with a likely name comes before the total.
    private MenuDialog AskPeople(TomlValue map, IReadOnlyList<FieldSummary> fields)
    {
        var items = fields.Where(field => field.Total > 0)
            .Select(field => new MenuItem(field.Name, $"{field.Total:N0} in all", () => Start(With(map, "population", field.Name))))
            .ToLookup(item => PeopleWords.Any(word => item.Name.Contains(word, StringComparison.OrdinalIgnoreCase)));
        var total = new MenuItem("(none)", "type a total", () => Ask(map, "population", "1000000", "Everyone on the map, spread evenly."));
        return new MenuDialog(shell, "Which field counts the people?", [.. items[true], total, .. items[false]]);
    }

    private void Ask(TomlValue map, string key, string value, string help) => shell.Open(
        new Prompt(shell, "About the map", [new(key, value, help)], typed => Start(With(map, key, Setting.ParseValue(typed[0])))));

    private void Start(TomlValue map)
    {
        var path = shell.Options.Locate(Path.GetFileNameWithoutExtension(map["file"]!.Text()) + ".toml");
        Load(cancel => Document.New(StarterScenario.For(path, map, cancel)), error =>
        {
            if (error is InputException input && input.Problems.Any(problem => problem.Remedy.Contains("crs")))
            {
                Ask(map, "crs", "", Faults.Words(error));
                return;
            }

            shell.Fail(error);
        });
    }
}
