namespace SpatialEpi.Pictures;

/// <summary>A description of a still picture. Making one loads no drawing library.</summary>
internal abstract record Picture(string Title)
{
    public string Subtitle { get; init; } = "";
}
