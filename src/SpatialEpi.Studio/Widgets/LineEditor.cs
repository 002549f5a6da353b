using System.Diagnostics.CodeAnalysis;
using Terminal.Gui.Views;

namespace SpatialEpi.Studio;

/// <summary>One line of text being typed. Terminal.Gui's field does the editing; the text starts selected, so typing replaces it.</summary>
[SuppressMessage("Design", "CA1001", Justification = "The field is never part of an application, and so holds only memory.")]
internal sealed class LineEditor
{
    private readonly TextField input;

    public LineEditor(string text, bool selected = true)
    {
        input = new TextField { Width = 1000, Text = text };
        input.MoveEnd();
        if (selected)
        {
            input.SelectAll();
        }
    }

    public string Text => input.Text;

    public void Press(Key key) => input.NewKeyDownEvent(key);

    public void Paste(string text)
    {
        foreach (var letter in text.Trim().EnumerateRunes().Where(letter => !System.Text.Rune.IsControl(letter)))
        {
            input.InsertText(letter.ToString());
        }
    }

    /// <summary>Scrolls to keep the caret in sight.</summary>
    public void Draw(Canvas row)
    {
        var (letters, caret) = (Canvas.Letters(Text + " ").ToList(), input.InsertionPoint);
        var x = Math.Min(row.Width - letters.Take(caret + 1).Sum(letter => letter.Width), 0);
        var plain = row.Depth == ColourDepth.None ? Theme.Strong : Theme.Input;
        row.Fill(plain);
        foreach (var (index, (letter, width)) in letters.Index())
        {
            if (x >= 0 && x + width <= row.Width)
            {
                row.Write(x, 0, letter, index == caret || input.SelectedLength == letters.Count - 1 ? Theme.Selected : plain);
            }

            x += width;
        }
    }
}
