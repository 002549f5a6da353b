using SpatialEpi.Pictures;
using SpatialEpi.Scenarios;

namespace SpatialEpi.Animations;

/// <summary>Maps through time on one colour scale. It follows the times of the panel that runs longest.</summary>
/// <param name="Curves">A chart with time along x, which gets a cursor.</param>
internal sealed record Animation(
    string Title, Timeline Timeline, IReadOnlyList<AnimatedPanel> Panels, Colouring Colouring, Chart? Curves = null)
{
    public string Subtitle { get; init; } = "";
}

/// <summary>A panel whose field comes from a store, which must not be empty.</summary>
internal sealed record AnimatedPanel(MapPanel Panel, FrameStore Store);

/// <summary>Where an animation goes. Any part may be left out.</summary>
internal sealed record AnimationTargets
{
    public Stream? Gif { get; init; }

    /// <summary>Written only when ffmpeg is on the PATH.</summary>
    public string? Mp4Path { get; init; }

    /// <summary>Receives each frame's number, from 0, and its PNG file.</summary>
    public Action<int, byte[]>? PngFrame { get; init; }
}

/// <summary>A compact copy of a frame, for a report's slider.</summary>
internal sealed record Slide(string Label, byte[] Jpeg);

/// <param name="Warning">Why ffmpeg failed, if it is there and did.</param>
internal sealed record AnimationResult(IReadOnlyList<Slide> Slides, string? Warning);
