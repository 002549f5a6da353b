namespace SpatialEpi.Input;

/// <summary>Where a value came from, so that a fault found much later can still name its file and line.</summary>
/// <param name="File">A path, or an option such as "--set map.cell"; null when built in code.</param>
/// <param name="Line">One-based; 0 when unknown.</param>
/// <param name="Key">The entry, such as "infect[2].where".</param>
internal readonly record struct Origin(string? File, int Line = 0, string? Key = null)
{
    public override string ToString()
    {
        var place = File is not null && Line > 0 ? $"{File}:{Line}" : File;
        return string.Join(": ", new[] { place, Key }.Where(part => !string.IsNullOrEmpty(part)));
    }
}
