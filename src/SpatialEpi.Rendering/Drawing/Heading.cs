namespace SpatialEpi.Drawing;

/// <summary>A title and subtitle, wrapped to a width.</summary>
internal sealed class Heading(string title, string subtitle, float width, TextStyle titleStyle)
{
    private const float SpaceBelow = 10;

    private readonly (string Text, TextStyle Style)[] lines =
    [
        .. titleStyle.Wrap(title, width, maxLines: 2).Select(line => (line, titleStyle)),
        .. TextStyle.Subtitle.Wrap(subtitle, width, maxLines: 3).Select(line => (line, TextStyle.Subtitle)),
    ];

    public float Height => lines.Length == 0 ? 0 : lines.Sum(line => line.Style.LineHeight) + SpaceBelow;

    public void Draw(Sheet sheet, float left, float top)
    {
        foreach (var (text, style) in lines)
        {
            sheet.Text(text, left, top + (style.Size / 2), style);
            top += style.LineHeight;
        }
    }
}
