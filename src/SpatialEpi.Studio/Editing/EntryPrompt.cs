using SpatialEpi.Toml;

namespace SpatialEpi.Studio;

/// <summary>Dialogs that add an intervention to the scenario, or change one.</summary>
internal sealed class EntryPrompt(Shell shell, Document document)
{
    private static readonly Blank Where = Ask("where", "A zone, a list of zones, or { at = [x, y], radius = km }. Empty is everywhere.");
    private static readonly Blank End = Ask("end", "When it is undone. Empty is never.");
    private static readonly Blank Start = Ask("start", "When it starts: in the scenario's time unit, or a date if it has one.");
    private static readonly Blank Time = Start with { Label = "time" };

    /// <summary>The tables of interventions, with the keys that are asked for.</summary>
    public static OrderedDictionary<string, (string Title, Blank[] Blanks)> Kinds { get; } = new()
    {
        ["infect"] = ("First cases",
        [
            Ask("people", "How many susceptibles are infected."), Where, Time, Ask("into", "By default, the first infected compartment."),
        ]),
        ["change"] = ("Closure or other change",
        [
            Ask("factor", "Multiplies the parameter there: 0 shuts the place, and 0.5 halves it."),
            Ask("to", "A new value, instead of a factor."),
            Ask("parameter", "One of the model's, or diffusion on a map, or travel in patches."),
            Where, Start, Ask("ramp", "The time that it takes to come into force."), End,
        ]),
        ["vaccinate"] = ("Vaccination",
        [
            Ask("share", "Of the susceptibles there, from 0 to 1."), Ask("doses", "A number of doses, instead of a share."), Where, Time,
            Ask("per_day", "Doses a day. Empty gives all at once."), Ask("efficacy", "The share whom a dose protects; by default 1."),
        ]),
        ["site"] = ("Site",
        [
            Ask("rate", "Per time unit, for each person in the catchment."),
            Ask("from", "The compartment that is served: S to vaccinate, I to screen."),
            Ask("to", "The compartment that they move to."), Where, Start, End,
        ]),
        ["boundary"] = ("Edge that removes people", []),
    };

    /// <param name="entry">The values to offer.</param>
    public void Add(string kind, TomlValue entry) => Open(kind, entry, (text, keys) => text.Append(kind, TomlValue.TableOf(keys)));

    /// <param name="entry">One of the scenario's own.</param>
    public void Change(string kind, TomlValue entry) => Open(kind, entry, (text, keys) =>
    {
        foreach (var (key, value) in keys.Where(key => key.Value?.ToString() != entry[key.Key]?.ToString()))
        {
            text.Set(KeyPath.Child(entry.Origin.Key, key), value);
        }
    });

    private static Blank Ask(string key, string help) => new(key, "", help);

    private void Open(string kind, TomlValue entry, Action<TomlEditor, IEnumerable<(string Key, TomlValue? Value)>> write)
    {
        var (title, usual) = Kinds[kind];
        var blanks = usual.Concat(entry.Keys!.Keys.Select(key => Ask(key, ""))).DistinctBy(blank => blank.Label)
            .Select(blank => blank with { Value = KeyRows.Show(entry[blank.Label]) }).ToList();
        shell.Open(new Prompt(shell, title, blanks, typed =>
            document.Edit(text => write(text, blanks.Zip(typed, (blank, value) => (blank.Label, KeyRows.Parse(value)))))));
    }
}
