using System.Text;
using System.Text.RegularExpressions;
using SpatialEpi.Animations;

namespace SpatialEpi.Reports;

/// <summary>Builds one HTML page that needs no other file. Parts appear in the order added, and every string given is plain text.</summary>
internal sealed partial class HtmlReport(string title, string subtitle = "")
{
    /// <summary>Longer tables are cut, with a note that says so.</summary>
    public const int MaxTableRows = 500;

    private readonly StringBuilder body = new();

    public HtmlReport Heading(string text) => Add(Element("h2", text));

    public HtmlReport Paragraph(string text) => Add(Element("p", text));

    /// <summary>The answer in plain words, set apart.</summary>
    public HtmlReport Verdict(string text) => Add(Element("p", text, "verdict"));

    public HtmlReport Warnings(IEnumerable<string> warnings) =>
        Add(string.Concat(warnings.Select(warning => Element("p", warning, "warning"))));

    /// <summary>The few numbers that matter most, in large type.</summary>
    public HtmlReport KeyFigures(params IEnumerable<(string Label, string Value)> figures) => Add(Definitions(figures, "figures"));

    /// <summary>Columns of numbers are aligned to the right.</summary>
    public HtmlReport Table(string caption, IReadOnlyList<string> columns, IEnumerable<IReadOnlyList<string>> rows)
    {
        var all = rows.ToList();
        var shown = all.Take(MaxTableRows).ToList();
        var numbers = columns.Select((_, column) => shown.Count(row => Number().IsMatch(row.ElementAtOrDefault(column) ?? "")));
        bool[] numeric = [.. numbers.Select(count => 2 * count > shown.Count)];
        string Row(string tag, IEnumerable<string> cells) =>
            $"<tr>{string.Concat(cells.Zip(numeric, (cell, number) => Element(tag, cell, number ? "number" : null)))}</tr>\n";

        var note = all.Count > shown.Count ? $" (the first {shown.Count} of {all.Count:N0} rows)" : "";
        return Add($"<div class=\"table\"><table>{Element("caption", caption + note)}<thead>{Row("th", columns)}</thead>")
            .Add($"<tbody>{string.Concat(shown.Select(row => Row("td", row)))}</tbody></table></div>");
    }

    public HtmlReport Picture(byte[] png, string caption) =>
        Add($"<figure>{Image("png", png, caption)}{Element("figcaption", caption)}</figure>");

    /// <summary>
    /// Frames with a time slider and a play button. Paper, and a browser without scripts, show one from a third of the way.
    /// </summary>
    public HtmlReport Slider(IReadOnlyList<Slide> slides, string caption)
    {
        if (slides.Count == 0)
        {
            return this;
        }

        var first = slides.Count / 3;
        return Add("<figure class=\"slider\">")
            .Add(string.Join('\n', slides.Select((slide, index) => Image("jpeg", slide.Jpeg, slide.Label, hidden: index != first))))
            .Add("<div class=\"controls\"><button type=\"button\">Play</button>")
            .Add($"<input type=\"range\" aria-label=\"Time\" min=\"0\" max=\"{slides.Count - 1}\" value=\"{first}\">")
            .Add($"{Element("output", slides[first].Label)}</div>{Element("figcaption", caption)}</figure>");
    }

    /// <summary>How the result was made, folded away.</summary>
    /// <param name="code">Text to show as it is, such as the resolved scenario.</param>
    public HtmlReport Provenance(IEnumerable<(string Label, string Value)> facts, string code = "") =>
        Add(
            "<details><summary>How this was made</summary>"
            + $"{Definitions(facts, "facts")}{(code == "" ? "" : Element("pre", code))}</details>");

    public void WriteTo(Stream stream) => stream.Write(Encoding.UTF8.GetBytes($"""
        <!DOCTYPE html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
        {Element("title", title)}
        <style>{Resource("report.css")}</style>
        </head>
        <body>
        <header>{Element("h1", title)}{Element("p", subtitle)}</header>
        <main>
        {body}</main>
        <script>{Resource("slider.js")}</script>
        </body>
        </html>

        """));

    private HtmlReport Add(string html)
    {
        body.Append(html).Append('\n');
        return this;
    }

    private static string Definitions(IEnumerable<(string Label, string Value)> items, string style)
    {
        var entries = items.Select(item => $"<div>{Element("dt", item.Label)}{Element("dd", item.Value)}</div>");
        return $"<dl class=\"{style}\">{string.Concat(entries)}</dl>";
    }

    private static string Image(string format, byte[] bytes, string description, bool hidden = false) =>
        $"<img{(hidden ? " hidden" : "")} alt=\"{Escape(description)}\" "
            + $"src=\"data:image/{format};base64,{Convert.ToBase64String(bytes)}\">";

    private static string Element(string tag, string text, string? style = null) =>
        $"<{tag}{(style is null ? "" : $" class=\"{style}\"")}>{Escape(text)}</{tag}>";

    /// <summary>Unlike the framework's encoders, this leaves accents readable and searchable in the file.</summary>
    private static string Escape(string text) => System.Security.SecurityElement.Escape(text);

    private static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(HtmlReport).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }

    [GeneratedRegex(@"^[-−+<>≈± ]*[\d∞]")]
    private static partial Regex Number();
}
