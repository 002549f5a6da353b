namespace SpatialEpi.Studio;

/// <summary>The moment of a run that is shown. It stays where it is when the run is replaced.</summary>
internal sealed class Playhead
{
    private const double SecondsForAll = 9, LongestTick = 0.25;
    private const int Jumps = 10;

    private static readonly double[] Speeds = [1, 2, 0.25, 0.5];

    private double position;
    private int speed;

    /// <summary>The times that can be shown, ascending.</summary>
    public IReadOnlyList<double> Times { get; set; } = [0];

    public bool IsPlaying { get; set; } = true;

    public double Time => Times[Index];

    public IEnumerable<Shortcut> Shortcuts =>
    [
        new("Space", IsPlaying ? "Pause" : "Play", "Play or pause", Toggle),
        new("Left Right", "Step", "Step back or on", Step),
        new(", .", "", "Step back or on, wherever the focus is", Step),
        new("PageUp PageDown", "", "Jump by a tenth of the run", key => Seek(Time + (((2 * key) - 1) * Times[^1] / Jumps))),
        new("Home End", "", "Go to the start or the end", key => Seek(key * Times[^1])),
        new("f", "", "Change the speed of play", () => speed = (speed + 1) % Speeds.Length),
    ];

    public string Symbol => !IsPlaying ? "‖" : speed == 0 ? "▶" : $"▶ ×{Speeds[speed]}";

    private int Index => Nearest(Times, position);

    /// <summary>The position of the nearest of some ascending times.</summary>
    public static int Nearest(IReadOnlyList<double> times, double time)
    {
        var (low, high) = (0, times.Count - 1);
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = time > (times[middle] + times[middle + 1]) / 2 ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    /// <summary>Pauses there.</summary>
    public void Seek(double time) => (position, IsPlaying) = (Math.Clamp(time, 0, Times[^1]), false);

    /// <returns>Whether there is something new to show.</returns>
    public bool Advance(double seconds)
    {
        if (!IsPlaying)
        {
            return false;
        }

        var before = Index;
        position = Math.Min(position + (Math.Min(seconds, LongestTick) * Speeds[speed] * Times[^1] / SecondsForAll), Times[^1]);
        IsPlaying = position < Times[^1];
        return Index != before || !IsPlaying;
    }

    private void Toggle() => (position, IsPlaying) = (!IsPlaying && Index == Times.Count - 1 ? 0 : position, !IsPlaying);

    private void Step(int key) => Seek(Times[Math.Clamp(Index + (2 * key) - 1, 0, Times.Count - 1)]);
}
