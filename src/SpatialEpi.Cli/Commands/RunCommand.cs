using System.CommandLine;
using SpatialEpi.Operations;

namespace SpatialEpi.Cli;

internal sealed class RunCommand : ScenarioCommand
{
    private readonly Option<string> show = new("--show") { Description = "The compartments to draw, such as R or E,I [default: the infected]" };
    private readonly Option<bool> log = new("--log") { Description = "Colour maps on a log scale, which shows the edge of a front" };
    private readonly Option<bool> frames = new("--frames") { Description = "Also write each frame of the animation as a PNG file" };
    private readonly GisOptions gis;

    public RunCommand()
        : base("run", "What happens? Simulate a scenario, and write tables, pictures and a report")
    {
        Add(show);
        Add(log);
        Add(frames);
        gis = new GisOptions(this);
    }

    protected override Outcome Execute(ScenarioFile file, OperationContext context, Invocation call)
    {
        var request = new RunRequest
        {
            Gis = gis.Get(call),
            Show = call.Get(show)?.Split([',', '+'], StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries) ?? [],
            LogScale = call.Get(log),
            PngFrames = call.Get(frames),
        };
        return RunOperation.Run(file, request, context);
    }
}
