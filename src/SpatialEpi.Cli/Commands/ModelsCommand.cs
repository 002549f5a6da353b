using System.CommandLine;
using SpatialEpi.Operations;

namespace SpatialEpi.Cli;

internal sealed class ModelsCommand : Subcommand
{
    private readonly Argument<string?> model =
        new("NAME") { Description = "A bundled model, or a model's file", Arity = ArgumentArity.ZeroOrOne };
    private readonly Option<bool> toml =
        new("--toml") { Description = "Print the model's file, to copy and change", Arity = ArgumentArity.Zero };

    public ModelsCommand()
        : base("models", "List the bundled models, or show one's equations and parameters")
    {
        Add(model);
        Add(toml);
    }

    public override Outcome Execute(Invocation call) =>
        call.Get(model) is { } name ? ModelListing.Show(name, call.Get(toml)) : ModelListing.List();
}
