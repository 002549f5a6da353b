using System.Text.Json.Nodes;
using SpatialEpi.Pictures;

namespace SpatialEpi.Operations;

/// <summary>The answer to one question of a plan, before any of it is printed, saved or drawn.</summary>
/// <param name="Lines">The answer in plain words.</param>
/// <param name="Method">How its figures were found, for the report.</param>
internal sealed record Chapter(string Heading, IReadOnlyList<string> Lines, string Method, JsonObject Json)
{
    public List<(string Label, string Value)> Figures { get; init; } = [];

    public List<PlanSheet> Sheets { get; init; } = [];

    /// <summary>Each is made only if pictures are wanted.</summary>
    public List<(string File, string Caption, Func<Picture> Make)> Pictures { get; init; } = [];
}
