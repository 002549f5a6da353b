using System.Text.Json.Nodes;

namespace SpatialEpi.Operations;

/// <summary>What an operation found: once for scripts, and once for people. All text is plain, never markup.</summary>
internal sealed record Outcome(JsonObject Json)
{
    /// <summary>The answer in plain words, a sentence or two to a line.</summary>
    public IReadOnlyList<string> Lines { get; init; } = [];

    /// <summary>Shown after the lines.</summary>
    public IReadOnlyList<SummaryTable> Tables { get; init; } = [];

    /// <summary>The work was stopped early, and the results cover only what was done.</summary>
    public bool Partial { get; init; }

    /// <summary>Filled in by <see cref="OperationContext.Finish(Outcome, IEnumerable{ScenarioFile})"/>.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Where the files are; null when there are none. Filled in likewise.</summary>
    public string? Folder { get; init; }

    public IReadOnlyList<string> Files { get; init; } = [];
}

/// <summary>A small table whose cells are ready to show.</summary>
internal sealed record SummaryTable(IReadOnlyList<string> Columns, IReadOnlyList<IReadOnlyList<string>> Rows);
