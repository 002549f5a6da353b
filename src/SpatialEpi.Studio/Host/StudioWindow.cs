using System.Text;
using Terminal.Gui.App;
using Terminal.Gui.Input;
using Terminal.Gui.ViewBase;
using Terminal.Gui.Views;

namespace SpatialEpi.Studio;

/// <summary>Joins the shell to Terminal.Gui: passes on keys and the mouse, and sends only the cells that have changed.</summary>
internal sealed class StudioWindow : Runnable
{
    private readonly Shell shell;
    private readonly ColourDepth depth;
    private readonly StringBuilder indexed = new();
    private Canvas? shown;

    /// <param name="app">Initialised.</param>
    public StudioWindow(IApplication app, Shell shell, ColourDepth depth)
    {
        this.shell = shell;
        this.depth = depth;
        Width = Dim.Fill();
        Height = Dim.Fill();
        var driver = app.Driver!;
        driver.Force16Colors = depth <= ColourDepth.Sixteen;
        driver.ClearedContents += (_, _) => shown = null;
        app.ScreenChanged += (_, _) => shown = null;
        app.Paste += (_, paste) => Redraw(() => shell.Paste(paste.Text));
        app.LayoutAndDrawComplete += (_, _) =>
        {
            driver.WriteRaw(indexed.ToString());
            indexed.Clear();
        };
    }

    /// <summary>Lets so much time pass.</summary>
    public void Tick(double seconds)
    {
        if (shell.Tick(seconds))
        {
            SetNeedsDraw();
        }
    }

    protected override bool OnKeyDown(Key key) => Redraw(() => shell.Press(key));

    protected override bool OnMouseEvent(Mouse mouse)
    {
        Gesture? gesture = mouse.Flags switch
        {
            MouseFlags.LeftButtonPressed => Gesture.Press,
            MouseFlags.LeftButtonPressed | MouseFlags.PositionReport => Gesture.Drag,
            MouseFlags.RightButtonPressed or MouseFlags.LeftButtonDoubleClicked => Gesture.Menu,
            MouseFlags.WheeledUp => Gesture.WheelUp,
            MouseFlags.WheeledDown => Gesture.WheelDown,
            _ => null,
        };
        return gesture is null
            || Redraw(() => shell.Guard(() => shown?.Deliver(new Touch(gesture.Value, mouse.ScreenPosition.X, mouse.ScreenPosition.Y))));
    }

    protected override bool OnClearingViewport() => true;

    protected override bool OnDrawingContent(DrawContext? context)
    {
        var canvas = new Canvas(Viewport.Width, Viewport.Height, depth);
        shell.Draw(canvas);
        var old = shown?.Width == canvas.Width && shown.Height == canvas.Height ? shown : null;
        for (var y = 0; y < canvas.Height; y++)
        {
            Style? pen = null;
            for (var x = 0; x < canvas.Width; x++)
            {
                var glyph = canvas[x, y];
                pen = glyph.Text == "" || glyph == old?[x, y] ? null : Send(x, y, glyph, pen);
            }
        }

        shown = canvas;
        return true;
    }

    private bool Redraw(Action change)
    {
        change();
        SetNeedsDraw();
        return true;
    }

    // Terminal.Gui sends 16 or 24-bit colours and nothing between, so 256 are written past it once it has drawn.
    // The pen is the style of the cell on the left, if that has just been sent.
    private Style Send(int x, int y, Glyph glyph, Style? pen)
    {
        var (text, style) = glyph;
        if (depth != ColourDepth.Indexed)
        {
            SetAttribute(TerminalColours.ToAttribute(style, depth));
            AddStr(x, y, text);
            return style;
        }

        indexed.Append(pen is null ? $"\e[{y + 1};{x + 1}H" : "");
        indexed.Append(pen == style ? "" : TerminalColours.IndexedCode(style));
        indexed.Append(text);
        return style;
    }
}
