using System.Globalization;
using System.Text;

namespace SpatialEpi.Input;

/// <summary>Matches names as people type them, and suggests the nearest when none matches.</summary>
internal static class Names
{
    private const int MostListed = 16;

    // Unicode normalisation needs ICU, which a bare machine lacks, so Latin accents are folded by table.
    private const string Accented = "àáâãäåāăąçćčďđèéêëēėęěğìíîïīįıłľñńňòóôõöøōőŕřśşšșţťțùúûüūůűýÿźżž’";
    private const string Plain = "aaaaaaaaacccddeeeeeeeegiiiiiiillnnnoooooooorrsssstttuuuuuuuyyzzz'";

    /// <summary>
    /// A form that is equal for names differing only in case, accents, width of letters, spacing, a final period or,
    /// for numeric codes, leading zeros.
    /// </summary>
    public static string Key(string name)
    {
        var key = new StringBuilder(name.Length);
        foreach (var typed in name.Trim().ToLowerInvariant())
        {
            var letter = typed is >= '！' and <= '～' ? (char)(typed - '！' + '!') : typed;
            var accent = letter < 128 ? -1 : Accented.IndexOf(letter, StringComparison.Ordinal);
            if (char.IsWhiteSpace(letter))
            {
                key.Append(key.Length > 0 && key[^1] == ' ' ? "" : " ");
            }
            else if (char.GetUnicodeCategory(letter) is not (UnicodeCategory.NonSpacingMark or UnicodeCategory.Format))
            {
                key.Append(accent < 0 ? letter : Plain[accent]);
            }
        }

        var text = key.ToString(0, key.Length > 1 && key[^1] == '.' && char.IsLetter(key[^2]) ? key.Length - 1 : key.Length);
        return text.Length > 1 && text.All(char.IsAsciiDigit) ? text[..^1].TrimStart('0') + text[^1] : text;
    }

    /// <summary>The candidate that <paramref name="name"/> is most likely a slip for, or null when none is near.</summary>
    public static string? Nearest(string name, IEnumerable<string> candidates)
    {
        var key = Key(name);
        var (best, least) = ((string?)null, Math.Max(1, Math.Min(key.Length, 60) / 3) + 1);
        foreach (var candidate in candidates)
        {
            var other = Key(candidate);
            if (Math.Abs(other.Length - key.Length) < least && key.Length <= 200
                && Distance(key, other) is var distance && distance < least)
            {
                (best, least) = (candidate, distance);
            }
        }

        return best;
    }

    /// <summary>A remedy for an unknown name: the nearest candidate, or else the first few of them.</summary>
    public static string Suggest(string name, IEnumerable<string> candidates, int most = MostListed)
    {
        var all = candidates.ToList();
        return Nearest(name, all) is { } nearest ? $"Did you mean \"{nearest}\"?"
            : all.Count == 0 ? "There are none to choose from."
            : $"Choose from {List(all, most)}.";
    }

    /// <summary>Names in a sentence, cut short when there are many.</summary>
    public static string List(IReadOnlyCollection<string> names, int most = MostListed) =>
        string.Join(", ", names.Take(most)) + (names.Count > most ? $" and {names.Count - most} more" : "");

    // Edits needed, where swapping two neighbouring letters is one edit.
    private static int Distance(string a, string b)
    {
        var cost = new int[a.Length + 1, b.Length + 1];
        for (var i = 0; i <= a.Length; i++)
        {
            for (var j = 0; j <= b.Length; j++)
            {
                cost[i, j] = i == 0 || j == 0 ? i + j
                    : Math.Min(Math.Min(cost[i - 1, j], cost[i, j - 1]) + 1, cost[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    cost[i, j] = Math.Min(cost[i, j], cost[i - 2, j - 2] + 1);
                }
            }
        }

        return cost[a.Length, b.Length];
    }
}
