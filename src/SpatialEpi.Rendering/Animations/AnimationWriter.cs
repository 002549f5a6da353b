using SpatialEpi.Drawing;
using SpatialEpi.Pictures;

namespace SpatialEpi.Animations;

/// <summary>Draws an animation one frame at a time, and streams each frame to every target.</summary>
internal static class AnimationWriter
{
    /// <summary>Slides are thinned evenly to about this many, which keeps a report to a few megabytes.</summary>
    public const int MaxSlides = 64;

    private const int LastFrameCentiseconds = 150;

    /// <param name="progress">The share of the frames that are done.</param>
    public static AnimationResult Write(
        Animation animation, AnimationTargets targets, IProgress<double>? progress = null, CancellationToken cancellation = default)
    {
        var longest = animation.Panels.Select(panel => panel.Store.Frames).MaxBy(frames => frames[^1].Time)!;
        double[] times = [.. longest.Select(frame => frame.Time)];
        var centiseconds = Math.Clamp(1000 / times.Length, 6, 40);
        using var painter = new FramePainter(animation);
        var sheet = painter.Sheet;
        var (width, height) = (sheet.PixelWidth, sheet.PixelHeight);
        var gif = targets.Gif is null ? null : new GifWriter(targets.Gif, width, height, new GifPalette(painter.Scale.Map));
        using var video = targets.Mp4Path is null ? null : Mp4Writer.Start(targets.Mp4Path, width, height, centiseconds);
        var slides = new List<Slide>();
        for (var frame = 0; frame < times.Length; frame++)
        {
            cancellation.ThrowIfCancellationRequested();
            var last = frame == times.Length - 1;
            painter.Draw(times[frame]);
            gif?.Add(sheet.Pixels, last ? LastFrameCentiseconds : centiseconds);
            video?.Add(sheet.Pixels);
            targets.PngFrame?.Invoke(frame, sheet.ToPng());
            if (last || frame % (1 + (times.Length / MaxSlides)) == 0)
            {
                slides.Add(new Slide(NumberLabel.Time(animation.Timeline, times[frame]), sheet.ToJpeg()));
            }

            progress?.Report((frame + 1.0) / times.Length);
        }

        gif?.Finish();
        return new AnimationResult(slides, video?.Finish());
    }
}
