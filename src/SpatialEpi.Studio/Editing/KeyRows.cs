using SpatialEpi.Toml;

namespace SpatialEpi.Studio;

/// <summary>Rows of a form that show and set keys of the scenario.</summary>
/// <param name="implied">Keys that a page assumes while the scenario lacks them. They are written with the first edit.</param>
internal sealed class KeyRows(Document document, params IReadOnlyList<Setting> implied)
{
    public string TimeUnit => Root.Find("time.unit")?.Data as string ?? "day";

    public FormRow Diffusion =>
        Row("map.diffusion", "diffusion", $"km²/{TimeUnit}", "How fast people move about: one number, or a table by compartment.");

    public FormRow Cell => Row("map.cell", "cell", "km", "The side of a grid cell. Leave it empty to have one chosen.");

    public FormRow End => Row("time.end", "end", $"{TimeUnit}s", "When the run ends.");

    public IEnumerable<FormRow> Parameters => (Root["parameters"]?.Keys ?? []).Keys.Select(name =>
    {
        var note = document.Current.Model?.Notes.FirstOrDefault(note => note.Name == name);
        return Row(KeyPath.Child("parameters", name), name, note?.Unit.Replace("time unit", TimeUnit) ?? "", note?.Description ?? "");
    });

    private TomlValue Root => document.Current.Root;

    /// <summary>A value as it would be typed: without quotes where none are needed.</summary>
    public static string Show(TomlValue? value) =>
        value?.Data is string text and [not ('[' or '{' or '"'), ..] && text.Equals(Setting.ParseValue(text.Trim()).Data)
            ? text
            : value?.ToString() ?? "";

    /// <summary>Nothing typed is no value.</summary>
    public static TomlValue? Parse(string typed) => typed == "" ? null : Setting.ParseValue(typed);

    public FormRow Row(string key, string label, string unit = "", string help = "") =>
        new(label, Show(Root.Find(key) ?? implied.FirstOrDefault(setting => setting.Key == key)?.Value))
        {
            Key = key,
            Unit = unit,
            Help = help,
            Set = typed => document.Edit(text =>
                implied.Aggregate(text, (edited, setting) => edited.Set(setting.Key, setting.Value)).Set(key, Parse(typed))),
        };

    /// <summary>A row that goes round some words, of which the first is what a missing key means.</summary>
    public FormRow Choice(string key, string label, string help, params string[] choices) =>
        Row(key, label, "", help) with { Value = Root.Find(key) is { } chosen ? Show(chosen) : choices[0], Choices = choices };

    /// <summary>A row for each value in a table, and in the tables inside it.</summary>
    public IEnumerable<FormRow> Table(string key) => Leaves(Root.Find(key)).Select(leaf => leaf.Origin.Key!)
        .Select(path => Row(path, path[(path.IndexOf('.') + 1)..], help: $"{path} in the scenario."));

    private static IEnumerable<TomlValue> Leaves(TomlValue? value) => (value?.Children ?? []).SelectMany(child =>
        child.Keys is not null || child.Items is [{ Keys: not null }, ..] ? Leaves(child) : [child]);
}
