using SpatialEpi.Scenarios;

namespace SpatialEpi.Studio;

internal sealed class MixingTimeQuestion(Document document)
    : Question(document, "Mixing", "homogenize", "How long does this place take to mix?")
{
    public override Obstacle? Obstacle => Scenario.Map is null ? new("Only a map has a homogenization time.", "mexico-city") : null;

    public override IEnumerable<FormRow> Rows => [Keys.Diffusion, Keys.Cell, .. Keys.Parameters];

    protected override Reply Ask(ScenarioFile file, IReadOnlyDictionary<string, string> options, OperationContext context) =>
        new(HomogenizeOperation.Run(MapInput.Of(file), new MixingQuestion(), new GisFormats(), context));
}

internal sealed class FrontQuestion(Document document) : Question(document, "Front", "front", "How fast does the front travel?")
{
    public override int VerdictLine => 1;

    public override Obstacle? Obstacle => Scenario.Space != SpaceKind.Map ? new("A front travels only on a map.", "london-front") : null;

    public override IEnumerable<FormRow> Rows => [Keys.Diffusion, .. Keys.Parameters, Keys.Cell, Keys.End];

    protected override Reply Ask(ScenarioFile file, IReadOnlyDictionary<string, string> options, OperationContext context) =>
        new(FrontOperation.Run(file, new FrontRequest(), context));
}

internal sealed class SpreadQuestion(Document document) : Question(document, "R0", "analyze", "Will it spread? R0, growth and equilibria")
{
    private const string Threshold = "--threshold";

    public override IEnumerable<FormRow> Rows =>
        [.. Keys.Parameters, Flag(Threshold, "Finds the fewest first cases that start an epidemic.")];

    protected override Reply Ask(ScenarioFile file, IReadOnlyDictionary<string, string> options, OperationContext context) =>
        new(AnalyzeOperation.Run(file, new AnalyzeRequest(Threshold: options.ContainsKey(Threshold)), context));
}

internal sealed class ChanceQuestion(Document document) : Question(document, "Chance", "run", "What may happen by chance?")
{
    public override bool IsPosed => Has("stochastic") && !Has("sweep");

    public override int VerdictLine => 1;

    public override Obstacle? Obstacle =>
        Has("stochastic") ? null : new("This scenario has no [stochastic]. Press : and set stochastic.runs=100.", "village-chance");

    public override IEnumerable<FormRow> Rows => [.. Keys.Table("stochastic"), .. Keys.Parameters];

    protected override Reply Ask(ScenarioFile file, IReadOnlyDictionary<string, string> options, OperationContext context) =>
        new(RunOperation.Run(file, new RunRequest(), context));
}

internal sealed class SweepQuestion(Document document) : Question(document, "Sweep", "sweep", "Which inputs matter, over many runs?")
{
    public override bool IsPosed => Has("sweep");

    public override Obstacle? Obstacle => Has("sweep") ? null : new("This scenario has no [sweep].", "mobility-sweep");

    public override IEnumerable<FormRow> Rows => Keys.Table("sweep");

    protected override Reply Ask(ScenarioFile file, IReadOnlyDictionary<string, string> options, OperationContext context) =>
        new(SweepOperation.Run(file, new SweepRequest(), context));
}

internal sealed class NetworkQuestion(Document document) : Question(document, "Network", "run", "What happens on this network?")
{
    public override IEnumerable<FormRow> Rows => Keys.Table("network");

    protected override Reply Ask(ScenarioFile file, IReadOnlyDictionary<string, string> options, OperationContext context) =>
        new(NetworkOperation.Run(file, context));
}
