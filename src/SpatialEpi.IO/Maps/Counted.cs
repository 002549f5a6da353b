namespace SpatialEpi.Maps;

/// <summary>Counts in sentences.</summary>
internal static class Counted
{
    public static string Of(long count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";
}
