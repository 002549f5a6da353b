using System.CommandLine;
using SpatialEpi.Operations;

namespace SpatialEpi.Cli;

internal sealed class CheckCommand : Subcommand
{
    private readonly Argument<string> scenario = new("SCENARIO") { Description = "A scenario file" };

    public CheckCommand()
        : base("check", "List every problem in a scenario, or else its size and the memory it needs") => Add(scenario);

    public override Outcome Execute(Invocation call) => CheckOperation.Run(call.Load(call.Get(scenario)!));
}
