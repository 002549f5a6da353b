using SpatialEpi.Simulation;

namespace SpatialEpi.Operations;

/// <summary>What a run should write besides its tables.</summary>
internal sealed record RunRequest
{
    public GisFormats Gis { get; init; } = new();

    /// <summary>The compartments whose sum the maps show; none means the infected.</summary>
    public IReadOnlyList<string> Show { get; init; } = [];

    public bool LogScale { get; init; }

    public bool PngFrames { get; init; }
}

/// <summary>What happens?</summary>
internal static class RunOperation
{
    public static Outcome Run(ScenarioFile file, RunRequest request, OperationContext context)
    {
        if (file.IsNetwork)
        {
            return NetworkOperation.Run(file, context);
        }

        var setup = new Setup(file.Scenario);
        context.Warn(SetupWarnings.Of(setup));
        var shown = RunFilm.Compartments(setup.Model, request.Show);
        var film = context.Pictures ? RunFilm.Of(setup, shown) : null;
        RunResult result;
        using (var grids = GridOutput.Open(setup, request.Gis, context))
        {
            var progress = context.Progress("Solving");
            var run = new Run(setup, new RunOptions { Threads = context.Threads });
            result = run.Finish(Observe, context.Cancellation);

            void Observe(Simulator now)
            {
                film?.Add(now);
                grids?.Add(now);
                progress.Report(now.Time / setup.Scenario.Time.End);
            }
        }

        var summary = new RunSummary(result);
        context.Warn(summary.Warnings);
        RunTables.Write(result, context.Results);
        if (request.Gis.GeoJson)
        {
            RunTables.WriteGeoJson(result, context);
        }

        if (context.Pictures)
        {
            RunReport.Write(file, summary, film, request, context);
        }

        return context.Finish(new Outcome(summary.Json) { Lines = summary.Lines, Partial = result.IsPartial }, file);
    }
}
