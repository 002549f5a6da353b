using SkiaSharp;
using SpatialEpi.Animations;
using SpatialEpi.Drawing;
using SpatialEpi.Geometry;
using SpatialEpi.Pictures;

namespace SpatialEpi.Tests.Rendering;

public sealed class AnimationTests : IDisposable
{
    private static readonly Animation Ring = Samples.Ring(Samples.Tiles(3, 5), every: 40, cells: 30);

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory();

    public void Dispose() => folder.Delete(recursive: true);

    [Theory]
    [InlineData(10)]
    [InlineData(11)]
    public void A_store_keeps_few_frames_evenly_spaced_with_the_first_and_the_latest(int cap)
    {
        var store = new FrameStore(cap);
        for (var time = 0; time < 500; time++)
        {
            store.Add(time, MapField.OfZones([time]));
            double[] times = [.. store.Frames.Select(frame => frame.Time)];

            Assert.InRange(times.Length, Math.Min(time + 1, cap / 2), cap);
            Assert.Equal((0, time), (times[0], times[^1]));
            Assert.Equal(times[..^1].Select((_, index) => index * times[1]), times[..^1]);
        }

        Assert.Equal(128, store.Nearest(140)!.Field.Values[0]);
    }

    [Fact]
    public void A_store_shrinks_large_rasters_to_means_of_land_and_copies_small_ones()
    {
        var store = new FrameStore(maxCells: 2);
        float[] reused = [7];
        store.Add(0, new MapField([1, 3, float.NaN, float.NaN, 8, float.NaN], new Lattice(5, 6, 1, 3, 2)));
        store.Add(1, new MapField(reused, null));
        reused[0] = 0;

        Assert.Equal(new Lattice(5, 6, 2, 2, 1), store.Frames[0].Field.Lattice);
        Assert.Equal([4, float.NaN], store.Frames[0].Field.Values);
        Assert.Equal([7], store.Frames[1].Field.Values);
    }

    [Theory]
    [InlineData(1, 1, 2)]
    [InlineData(255, 1, 255)]
    [InlineData(300, 200, 3)]
    [InlineData(300, 200, 255)]
    public void Skia_decodes_our_gif_exactly(int width, int height, int colours)
    {
        var random = new Random(width);
        var palette = new GifPalette(ColourMap.Viridis);
        var file = new MemoryStream();
        uint[] Noise() => [.. Enumerable.Range(0, width * height).Select(_ => Sheet.Pack(palette.Colours[1 + random.Next(colours)]))];
        uint[][] frames = [Noise(), Noise(), Noise()];
        var gif = new GifWriter(file, width, height, palette);
        Array.ForEach(frames, frame => gif.Add(frame, 5));
        gif.Finish();

        var expected = frames.SelectMany(frame => frame).Select(pixel => palette.Colours[palette.IndexOf(pixel)]);
        var decoded = Images.Frames(file.ToArray()).SelectMany(frame => frame).Select(pixel => new Rgb(pixel.Red, pixel.Green, pixel.Blue));
        Assert.True(expected.SequenceEqual(decoded));
    }

    [Fact]
    public void The_gif_is_close_to_the_png_frames_and_slides_are_dated()
    {
        var (file, pngs) = (new MemoryStream(), new List<byte[]>());
        var result = AnimationWriter.Write(Ring, new() { Gif = file, PngFrame = (_, png) => pngs.Add(png) });
        using var exact = SKBitmap.Decode(pngs[1]);
        var frames = Images.Frames(file.ToArray()).ToList();

        Assert.Equal((4, 4), (frames.Count, pngs.Count));
        Assert.InRange(exact.Pixels.Zip(frames[1], (a, b) => Images.Distance(a, new Rgb(b.Red, b.Green, b.Blue))).Average(), 0, 1.5);
        Assert.Equal("Day 120 · 8 Jul 2009", result.Slides[^1].Label);
        Assert.Equal(exact.Width, SKBitmap.DecodeBounds(result.Slides[0].Jpeg).Width);
    }

    [Fact]
    public void The_scale_is_fixed_across_frames()
    {
        var store = new FrameStore();
        store.Add(0, MapField.OfZones([1]));
        store.Add(1, MapField.OfZones([4]));
        using var painter = new FramePainter(new("", new(1), [new(new(Region.Rectangle(1, 1)), store)], new("") { Min = 0 }));
        painter.Draw(0);

        var sheet = painter.Sheet;
        Assert.Equal(
            Sheet.Pack(ColourMap.Heat.At(0.25)), sheet.Pixels[(sheet.PixelHeight / 2 * sheet.PixelWidth) + (sheet.PixelWidth / 2)]);
    }

    [SkippableFact]
    public void An_mp4_is_written_under_any_name_and_failure_is_a_warning()
    {
        var path = Path.Combine(folder.FullName, "-a b; $c 'd'.tmp");
        var written = AnimationWriter.Write(Ring, new() { Mp4Path = path });
        Skip.If(written.Warning is null && !File.Exists(path), "ffmpeg is not on the PATH.");
        var failed = AnimationWriter.Write(Ring, new() { Mp4Path = Path.Combine(folder.FullName, "missing", "a.mp4") });

        Assert.Null(written.Warning);
        Assert.Equal("ftyp"u8.ToArray(), File.ReadAllBytes(path)[4..8]);
        Assert.Contains("ffmpeg stopped", failed.Warning);
    }

    [Fact]
    public void Cancelling_leaves_no_video()
    {
        using var stop = new CancellationTokenSource();
        var targets = new AnimationTargets { Mp4Path = Path.Combine(folder.FullName, "a.mp4"), PngFrame = (_, _) => stop.Cancel() };

        Assert.Throws<OperationCanceledException>(() => AnimationWriter.Write(Ring, targets, cancellation: stop.Token));
        Assert.Empty(folder.GetFiles());
    }
}
