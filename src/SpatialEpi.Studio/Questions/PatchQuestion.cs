using SpatialEpi.Scenarios;
using SpatialEpi.Toml;

namespace SpatialEpi.Studio;

/// <summary>R0 and the curves of a few patches, beside their residence matrix.</summary>
internal sealed class PatchQuestion(Document document) : Question(document, "Patches", "analyze", "What does travel between patches do?")
{
    private const int MostInGrid = 3, MostListed = 12;

    public override Obstacle? Obstacle => Scenario.Space != SpaceKind.Patches ? new("This scenario has no patches.", "two-patches") : null;

    public override IEnumerable<FormRow> Rows =>
    [
        .. Matrix(),
        .. Only.If(Has("patches.away"), Keys.Row("patches.away", "away", "of a day", "The time that a trip spends at its destination.")),
        .. Keys.Parameters,
        .. Only.If(Has("patches.population"), Keys.Row("patches.population", "people", "", "The residents of each patch.")),
    ];

    private bool IsResidence => Scenario.Patches!.Mixing == Mixing.Residence;

    private string MatrixKey => IsResidence ? "patches.residence" : "patches.contact";

    protected override Reply Ask(ScenarioFile file, IReadOnlyDictionary<string, string> options, OperationContext context)
    {
        var run = Recording.Of(file.Scenario, context.Threads, context.Progress("Solving").Report, context.Cancellation);
        context.Viewer?.Invoke(RunPictures.Zones(run.Result, run.Layers[0].Compartments), run.Summary.Verdict);
        return new Reply(AnalyzeOperation.Run(file, new AnalyzeRequest(), context));
    }

    // A row of residence sums to 1: time away comes out of time at home, and a change at home is shared out as the trips are.
    private static IEnumerable<double> Balanced(List<double> row, int home, int changed)
    {
        var away = row.Where((_, patch) => patch != home).Sum();
        return changed == home
            ? row.Select((share, patch) => patch == home ? share : (1 - row[home]) * (away > 0 ? share / away : 1.0 / (row.Count - 1)))
            : away <= 1 + 1e-9 ? row.Select((share, patch) => patch == home ? Math.Max(1 - away, 0) : share)
            : throw new InputException(default, "The time away would be more than all the time.", "Lower the rest of the row first.");
    }

    // A matrix that is read from a table, or is too large to go through, is edited in its file.
    private IEnumerable<FormRow> Matrix()
    {
        var names = Scenario.Patches!.Names;
        if (Document.Current.Root.Find(MatrixKey)?.Items is not { Count: <= MostListed } rows)
        {
            return [];
        }

        var inGrid = rows.Count <= MostInGrid;
        var cells = rows.SelectMany((row, from) => row.Items!.Select((value, to) =>
            new FormRow(inGrid ? names[from] : $"{names[from]} in {names[to]}", value.ToString())
            {
                Help = IsResidence
                    ? $"The share of their time that residents of {names[from]} spend in {names[to]}."
                    : $"The weight of {names[to]} among those whom residents of {names[from]} meet.",
                Set = typed => Document.Edit(text => SetCell(text, from, to, Setting.ParseValue(typed))),
                Step = 0.05,
                Continues = inGrid && to > 0,
            }));
        var heading = names.Select((name, to) => new FormRow(to > 0 ? "" : IsResidence ? "Time in" : "Meet", name) { Continues = to > 0 });
        return inGrid ? heading.Concat(cells) : cells;
    }

    private void SetCell(TomlEditor text, int from, int to, TomlValue typed)
    {
        var row = text.Root.Find($"{MatrixKey}.{from}")!.List(item => item.Number(Bounds.Any));
        row[to] = typed.Number(IsResidence ? Bounds.Share : Bounds.NonNegative);
        foreach (var (patch, value) in (IsResidence ? Balanced(row, from, to) : row).Index())
        {
            text.Set($"{MatrixKey}.{from}.{patch}", Math.Round(value, 9));
        }
    }
}
