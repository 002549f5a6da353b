namespace SpatialEpi.Studio;

/// <param name="Choose">Null for a heading.</param>
internal sealed record MenuItem(string Name, string Detail = "", Action? Choose = null);

/// <summary>A list to choose from, with a line about each item.</summary>
internal sealed class Menu(IReadOnlyList<MenuItem> items)
{
    private const int Page = 10, UsualNameWidth = 21;

    private readonly Scroller scroller = new();
    private readonly List<int> choices = [.. Enumerable.Range(0, items.Count).Where(index => items[index].Choose is not null)];
    private readonly int nameWidth =
        items.Where(item => item.Choose is not null).Select(item => Canvas.WidthOf(item.Name)).DefaultIfEmpty().Max();
    private int position;

    public int Count => items.Count;

    public int Width => nameWidth + 5 + items.Select(item => Canvas.WidthOf(item.Detail)).DefaultIfEmpty().Max();

    public MenuItem? Selected => choices.Count > 0 ? items[choices[position]] : null;

    public IEnumerable<Shortcut> Shortcuts => Selected is not { } item ? [] :
    [
        new("Up Down", "Move", "Move in the list", key => Move((2 * key) - 1)),
        new("Enter", "Choose", "Take the item", item.Choose!),
        new("PageUp PageDown", "", "Move by ten", key => Move(((2 * key) - 1) * Page)),
    ];

    public void Draw(Canvas canvas)
    {
        scroller.Fit(canvas, items.Count, choices.ElementAtOrDefault(position));
        var left = Math.Min(nameWidth + 3, Math.Max(canvas.Width / 4, UsualNameWidth));
        foreach (var (y, item) in items.Skip(scroller.First).Take(canvas.Height).Index())
        {
            var row = canvas.Part(0, y, canvas.Width - 1, 1);
            if (item.Choose is null)
            {
                row.Write(0, 0, item.Name, Theme.Accent);
                continue;
            }

            var (index, isSelected) = (choices.BinarySearch(scroller.First + y), ReferenceEquals(item, Selected));
            row.Fill(isSelected ? Theme.Selected : Theme.Text);
            var end = row.Write(1, 0, item.Name, isSelected ? Theme.Selected : Theme.Text);
            row.From(Math.Max(left, end + 2)).Write(0, 0, item.Detail, isSelected ? Theme.Selected : Theme.Dim);
            row.OnTouch(touch => Touched(touch.Gesture, index));
        }
    }

    private void Move(int by) => position = Math.Clamp(position + by, 0, choices.Count - 1);

    private void Touched(Gesture gesture, int index)
    {
        Move(gesture switch { Gesture.WheelUp => -1, Gesture.WheelDown => 1, _ => index - position });
        if (gesture == Gesture.Press)
        {
            Selected!.Choose!();
        }
    }
}

/// <summary>A menu in a box, which closes when an item is taken.</summary>
internal sealed class MenuDialog : Dialog
{
    private readonly string title;
    private readonly Menu menu;

    public MenuDialog(Shell shell, string title, IEnumerable<MenuItem> items)
        : base(shell)
    {
        this.title = title;
        menu = new Menu([.. items.Select(item => item with { Choose = (() => shell.Close(this)) + item.Choose })]);
    }

    public override IEnumerable<Shortcut> Shortcuts => [.. menu.Shortcuts, Escape];

    public override void Draw(Canvas canvas) => menu.Draw(canvas.Box(title, Math.Max(menu.Width, Canvas.WidthOf(title) + 2), menu.Count));
}
