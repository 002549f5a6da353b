using SpatialEpi.Expressions;
using SpatialEpi.Input;

namespace SpatialEpi.Models;

/// <summary>People moving between compartments, which are given by position.</summary>
/// <param name="From">Null for a birth, whose rate is in people. Every other rate is per person in this compartment.</param>
/// <param name="To">Null for a death.</param>
internal sealed record Flow(int? From, int? To, Expr Rate)
{
    public Origin Origin { get; init; }
}

/// <summary>Compartments and the flows between them: all that any space or analysis knows of a disease.</summary>
internal sealed class Model
{
    /// <summary>The name of everyone present, in a rate.</summary>
    public const string Everyone = "N";

    /// <summary>The name of time, in a rate.</summary>
    public const string Time = "t";

    private readonly Lazy<ScalarFunction> rates;

    /// <param name="compartments">Everyone starts in the first, which holds the susceptibles.</param>
    /// <param name="infected">Positions in <paramref name="compartments"/>. First cases go into the first of these.</param>
    public Model(string name, IReadOnlyList<string> compartments, IReadOnlyList<int> infected, IReadOnlyList<Flow> flows)
    {
        (Name, Compartments, Infected, Flows) = (name, compartments, infected, flows);
        Parameters = [.. flows.SelectMany(flow => flow.Rate.Symbols()).Except([.. compartments, Everyone, Time])];
        Variables = [.. compartments, Everyone, Time, .. Parameters];
        UsesTime = flows.Any(flow => flow.Rate.Symbols().Contains(Time));
        rates = new(() => new ScalarFunction([.. flows.Select(flow => flow.Rate)], Variables));
    }

    public string Name { get; }

    public IReadOnlyList<string> Compartments { get; }

    public IReadOnlyList<int> Infected { get; }

    public IReadOnlyList<Flow> Flows { get; }

    /// <summary>Every other name that the rates use, in order of first use.</summary>
    public IReadOnlyList<string> Parameters { get; }

    /// <summary>The order of the inputs to compiled functions: the compartments, N, t, then the parameters.</summary>
    public IReadOnlyList<string> Variables { get; }

    public int EveryoneSlot => Compartments.Count;

    public int TimeSlot => Compartments.Count + 1;

    public int FirstParameterSlot => Compartments.Count + 2;

    public bool UsesTime { get; }

    /// <summary>Whether nobody is born and nobody dies.</summary>
    public bool IsClosed => Flows.All(flow => flow is { From: not null, To: not null });

    /// <summary>The rate of each flow, from <see cref="Variables"/>.</summary>
    public ScalarFunction Rates => rates.Value;

    public bool IsInfected(int? compartment) => compartment is { } index && Infected.Contains(index);

    /// <summary>A flow into an infected compartment from an uninfected one.</summary>
    public bool IsInfection(Flow flow) => flow.From is not null && !IsInfected(flow.From) && IsInfected(flow.To);

    public int RequireCompartment(string name, Origin origin) =>
        Compartments.ToList().IndexOf(name) is var index and >= 0
            ? index
            : throw new InputException(origin, $"The model has no compartment \"{name}\".", Names.Suggest(name, Compartments));
}
