namespace SpatialEpi.Studio;

/// <summary>The last two rows: news and progress, then the keys that work now.</summary>
internal static class StatusBar
{
    private const int BarLength = 10;

    public static void DrawNews(Canvas row, (string Text, Style Style) news, Job.Attempt? work)
    {
        if (work?.Progress is var (stage, share))
        {
            var done = (int)Math.Round(BarLength * Math.Clamp(share, 0, 1));
            var text = $" {stage} {new string('█', done)}{new string('░', BarLength - done)} {100 * share,3:0}%";
            row = row.Part(0, 0, row.WriteRight(0, text, Theme.Warning), 1);
        }

        row.Write(0, 0, news.Text, news.Style);
    }

    /// <summary>As many as fit; help and quit always do.</summary>
    public static void DrawHints(Canvas row, IEnumerable<Shortcut> shortcuts)
    {
        var all = shortcuts.DistinctBy(shortcut => shortcut.Keys).ToList();
        Shortcut[] last = [all[^2] with { Keys = "F1", Hint = "Help" }, all[^1] with { Keys = "Ctrl+Q", Hint = "Quit" }];
        var end = row.Width - last.Sum(Width);
        row.Fill(Theme.Bar);
        _ = all.Where(shortcut => shortcut.Hint != "").Aggregate(0, (x, shortcut) => x + Width(shortcut) <= end ? Draw(x, shortcut) : x);
        _ = last.Aggregate(end, Draw);

        int Draw(int x, Shortcut shortcut)
        {
            row.Part(x, 0, Width(shortcut), 1).OnPress(() => shortcut.Act(0));
            return row.Write(row.Write(x + 1, 0, shortcut.Label, Theme.BarAccent) + 1, 0, shortcut.Hint, Theme.Bar) + 1;
        }
    }

    private static int Width(Shortcut shortcut) => shortcut.Label.Length + shortcut.Hint.Length + 3;
}
