using System.CommandLine;
using SpatialEpi.Operations;

namespace SpatialEpi.Cli;

internal sealed class NewCommand : Subcommand
{
    private readonly Argument<string?> example = new("EXAMPLE") { Description = "The example to copy", Arity = ArgumentArity.ZeroOrOne };
    private readonly Argument<string?> folder =
        new("DIR") { Description = "Where to put it [default: this folder]", Arity = ArgumentArity.ZeroOrOne };

    public NewCommand()
        : base("new", "List the bundled examples, or copy one with its data")
    {
        Add(example);
        Add(folder);
    }

    public override Outcome Execute(Invocation call) =>
        call.Get(example) is { } name
            ? ExampleListing.Copy(name, call.Get(folder) is { Length: > 0 } given ? given : ".")
            : ExampleListing.List();
}
