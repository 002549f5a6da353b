using SpatialEpi.Animations;
using SpatialEpi.Drawing;
using SpatialEpi.Pictures;
using SpatialEpi.Reports;

namespace SpatialEpi.Operations;

/// <summary>Puts pictures both in the result folder and in the report, and saves the report.</summary>
internal static class Reporting
{
    public static HtmlReport Picture(this HtmlReport report, OperationContext context, string name, Picture picture, string caption)
    {
        if (context.Viewer is { } viewer)
        {
            viewer(picture, caption);
            return report;
        }

        var png = Painter.Png(picture);
        using var file = context.Results.Create(name);
        file.Write(png);
        return report.Picture(png, caption);
    }

    /// <summary>
    /// Writes animation.gif, animation.mp4 when ffmpeg is there, and the report's slider. Once cancelled, it leaves them out.
    /// </summary>
    /// <param name="pngFrames">Whether to write each frame to frames/ too.</param>
    public static HtmlReport Animation(
        this HtmlReport report, OperationContext context, Animation animation, string caption, bool pngFrames = false)
    {
        if (context.Viewer is not null)
        {
            return report;
        }

        var results = context.Results;
        try
        {
            using var gif = results.Create("animation.gif");
            var targets = new AnimationTargets
            {
                Gif = gif,
                Mp4Path = results.Draft("animation.mp4"),
                PngFrame = pngFrames ? (frame, png) => File.WriteAllBytes(results.Draft($"frames/{frame:0000}.png"), png) : null,
            };
            var film = AnimationWriter.Write(animation, targets, context.Progress("Drawing"), context.Cancellation);
            context.Warn(film.Warning is null ? [] : [film.Warning]);
            return report.Slider(film.Slides, caption);
        }
        catch (OperationCanceledException)
        {
            File.Delete(results.Draft("animation.gif"));
            File.Delete(results.Draft("animation.mp4"));
            context.Warn("The animation was left out, as the work was stopped.");
            return report;
        }
    }

    /// <summary>Adds a table, unless it has no rows.</summary>
    public static HtmlReport Table(this HtmlReport report, string caption, SummaryTable table) =>
        table.Rows.Count == 0 ? report : report.Table(caption, table.Columns, table.Rows);

    public static HtmlReport Paragraphs(this HtmlReport report, IEnumerable<string> texts) =>
        texts.Aggregate(report, (page, text) => page.Paragraph(text));

    /// <summary>Writes report.html, ending with how it was made.</summary>
    public static void Save(
        this HtmlReport report, OperationContext context, ScenarioFile file, params IEnumerable<(string, string)> facts) =>
        report.Save(context, file.Files, file.Text, facts);

    public static void Save(
        this HtmlReport report, OperationContext context, IEnumerable<string> inputs, string scenario,
        params IEnumerable<(string, string)> facts)
    {
        using var page = context.Results.Create("report.html");
        report.Provenance([("Version", Product.Version), .. facts, .. inputs.Select(path => ("Input", Path.GetFileName(path)))], scenario)
            .WriteTo(page);
    }
}
