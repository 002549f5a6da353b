using NetTopologySuite.Geometries;
using SpatialEpi.Geometry;
using SpatialEpi.Toml;

namespace SpatialEpi.Studio;

/// <summary>The map of the main screen, with a cursor to inspect it and to act on it.</summary>
internal sealed class MapPane(Region region)
{
    private const double ZoomStep = 1.5;
    private const int PanPixels = 8;

    private readonly MapView view = new(region);
    private readonly Memo<ColourScale> scale = new();
    private readonly string[] names = region.Zones.Count > 1 ? [.. region.Zones.Select(zone => zone.Name)] : [];
    private Coordinate cursor = region.Outline.InteriorPoint.Coordinate;
    private (int X, int Y) grip;

    public Region Region => region;

    /// <summary>Under the cursor; null over water.</summary>
    public int? Zone => region.Zones.Select((zone, index) => MapPixels.Covers(zone.Shape, cursor) ? index : (int?)null).Min();

    public Shortcut Cursor => new("Left Right Up Down", "Aim", "Move the cursor", key => Move(Direction(key)));

    public IEnumerable<Shortcut> Shortcuts =>
    [
        new("+ -", "Zoom", "Zoom in on the cursor, or out", key => Zoom(key == 0 ? ZoomStep : 1 / ZoomStep, cursor)),
        new("=", "", "Show the whole map", () => Zoom(0, cursor)),
        new("Shift+Left Shift+Right Shift+Up Shift+Down", "", "Pan", key => Pan(Direction(key))),
    ];

    /// <summary>A circle around the cursor, whose radius is about a share of the width of the map.</summary>
    public TomlValue Circle(double share) =>
        StarterScenario.Circle(region, cursor.X, cursor.Y, AxisTicks.RoundUp(share * Math.Sqrt(region.AreaKm2)));

    /// <summary>What is under the cursor at a time.</summary>
    public string Inspect(Recording run, RunLayer layer, double time)
    {
        var (x, y) = region.FromKm(cursor.X, cursor.Y);
        var at = region.Projection is null ? $"{x:0.##}, {y:0.##} km" : $"{x:0.000}, {y:0.000}";
        if (Zone is not { } zone)
        {
            return $"Off the map · {at}";
        }

        var people = run.Result.InZone(Playhead.Nearest(run.Result.Times, time), zone).ToArray();
        var some = NumberLabel.People(layer.Compartments.Sum(c => people[c]));
        var all = NumberLabel.People(people.Sum());
        var field = layer.Film!.Store.Nearest(time)!.Field;
        var here = field.Lattice is null ? "" : $" · here {NumberLabel.Of(MapPixels.ValueAt(field, cursor, 0))} per km²";
        return $"{region.Zones[zone].Name}: {layer.Name} {some} of {all}{here} · {at}";
    }

    /// <param name="touched">Told of a click, once the cursor has gone there.</param>
    public void Draw(Canvas canvas, MapPanel panel, RunFilm film, double time, bool log, bool focused, Action<Gesture> touched)
    {
        var colours = scale.For((film, log), () => film.Colouring(log).Fit(film.Store.Frames.Select(frame => frame.Field)));
        var map = view.Draw(canvas, panel with { Field = film.Store.Nearest(time)!.Field, ZoneLabels = names }, colours);
        if (focused)
        {
            view.Pin(map, cursor, "+", Theme.Selected);
        }

        map.OnTouch(touch => Touched(touch, touched));
    }

    // A cell is two pixels tall.
    private static (int Right, int Down) Direction(int key) => key switch { 0 => (-1, 0), 1 => (1, 0), 2 => (0, -2), _ => (0, 2) };

    private void Touched(Touch touch, Action<Gesture> touched)
    {
        var point = view.Camera.ToKm(touch.X, 2 * touch.Y);
        switch (touch.Gesture)
        {
            case Gesture.WheelUp or Gesture.WheelDown:
                Zoom(touch.Gesture == Gesture.WheelUp ? ZoomStep : 1 / ZoomStep, point);
                break;
            case Gesture.Drag:
                view.Camera = view.Camera.Panned(grip.X - touch.X, 2 * (grip.Y - touch.Y));
                break;
            default:
                cursor = point;
                touched(touch.Gesture);
                break;
        }

        grip = (touch.X, touch.Y);
    }

    private void Zoom(double factor, Coordinate about) => view.Camera = view.Camera.Zoomed(factor, about);

    private void Pan((int Right, int Down) way) =>
        view.Camera = view.Camera.Panned(Math.Sign(way.Right) * PanPixels, Math.Sign(way.Down) * PanPixels);

    // At the edge of the screen the map moves under the cursor.
    private void Move((int Right, int Down) way)
    {
        var camera = view.Camera;
        var from = camera.Shows(cursor) ? cursor : new Coordinate(camera.X, camera.Y);
        var to = new Coordinate(from.X + (way.Right * camera.PixelKm), from.Y - (way.Down * camera.PixelKm));
        cursor = camera.Bounds.Contains(to) ? to : from;
        if (!camera.Shows(cursor))
        {
            view.Camera = camera.Panned(way.Right, way.Down);
        }
    }
}
