using System.CommandLine;
using SpatialEpi.Operations;

namespace SpatialEpi.Cli;

/// <summary>One command. Every class that derives from this is found; that of "run" must be named RunCommand.</summary>
internal abstract class Subcommand(string name, string description) : Command(name, description)
{
    /// <summary>Null prints nothing.</summary>
    public abstract Outcome? Execute(Invocation call);
}
