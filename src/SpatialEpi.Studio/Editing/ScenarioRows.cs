using SpatialEpi.Models;
using SpatialEpi.Scenarios;
using SpatialEpi.Toml;

namespace SpatialEpi.Studio;

/// <summary>The form of the main screen: the model, its parameters, the place, and what is done there.</summary>
internal sealed class ScenarioRows(Shell shell, Document document, Action addIntervention)
{
    private readonly KeyRows keys = new(document);
    private readonly Memo<List<FormRow>> rows = new();

    public IEnumerable<FormRow> All() => rows.For(document.Current, Make);

    // A zone's name says most, and coordinates least.
    private static string Describe(TomlValue entry) => string.Join(", ", entry.Keys!
        .OrderBy(key => key.Key != "where" ? 1 : key.Value.Keys is null ? 0 : 2)
        .Select(key => key.Key is "where" or "parameter" ? KeyRows.Show(key.Value) : $"{key.Key} {KeyRows.Show(key.Value)}"));

    private List<FormRow> Make()
    {
        var (file, scenario) = (document.Current, document.Current.Scenario);
        string[] spaces = [.. Only.If(scenario.Patches is not null, "patches"), .. Only.If(scenario.Map is not null, "map"), "mixed"];
        return
        [
            new("model", scenario.Model.Name)
            {
                Open = ChooseModel,
                Unit = string.Join(' ', scenario.Model.Compartments),
                Help = file.Model!.Description,
            },
            .. keys.Parameters,
            .. Only.If(scenario.Space == SpaceKind.Map, keys.Diffusion, keys.Cell),
            spaces.Length > 1
                ? keys.Choice("space", "space", "Where people live: on the map, in patches, or all mixed together.", spaces)
                : keys.Row("population", "population", "people", "Everyone, well mixed."),
            keys.End,
            .. keys.Table("initial").Select(row => row with { Label = $"initial {row.Label}" }),
            new("Interventions"),
            .. EntryPrompt.Kinds.Keys.SelectMany(kind => file.Root[kind]?.OneOrMore(entry => Entry(kind, entry)) ?? []),
            new("add", "…") { Open = addIntervention, Help = "First cases, a closure, vaccination or a site, from the time shown." },
        ];
    }

    private FormRow Entry(string kind, TomlValue entry) => new(kind, Describe(entry))
    {
        Key = entry.Origin.Key,
        Help = Describe(entry),
        Open = () => new EntryPrompt(shell, document).Change(kind, entry),
        Remove = () => document.Edit(text => text.Remove(entry.Origin.Key!)),
    };

    private void ChooseModel() => shell.Open(new MenuDialog(
        shell, "Model", ModelCatalogue.All.Select(name => new MenuItem(name, ModelCatalogue.Get(name).Description, () => UseModel(name)))));

    // The parameters that both models have keep their values; the new ones start from the model's examples.
    private void UseModel(string name) => document.Edit(text =>
    {
        var model = ModelCatalogue.Get(name);
        text.Set("model", name);
        foreach (var note in model.Notes.Where(note => text.Root["parameters"]?[note.Name] is null))
        {
            text.Set(KeyPath.Child("parameters", note.Name), note.Example ?? 0);
        }

        foreach (var unused in document.Current.Scenario.Model.Parameters.Except(model.Model.Parameters))
        {
            text.Remove(KeyPath.Child("parameters", unused));
        }
    });
}
