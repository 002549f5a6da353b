namespace SpatialEpi.Studio;

/// <summary>A run that is on the screen.</summary>
/// <param name="R0">Null until it has been found.</param>
internal sealed record Take(ScenarioFile File, Recording Recording, bool IsPreview, double? R0 = null)
{
    /// <summary>The run without its maps, for keeping beside later ones.</summary>
    public Take WithoutMaps() =>
        this with { Recording = new Recording(Recording.Summary, [.. Recording.Layers.Select(layer => layer with { Film = null })], null) };
}

/// <summary>Keeps a run in step with a scenario: a coarse preview first, then the real one, each followed by its R0.</summary>
internal sealed class LiveRun(Shell shell)
{
    private readonly Job pinning = new(shell);
    private ScenarioFile? asked;

    public Job Job { get; } = new(shell);

    /// <summary>The latest run that worked, which is of an earlier scenario while a new one is solved or has failed.</summary>
    public Take? Shown { get; private set; }

    public Take? Pinned { get; private set; }

    public Exception? Fault { get; private set; }

    /// <returns>Whether a new run was started.</returns>
    public bool Follow(ScenarioFile file)
    {
        if (file == asked)
        {
            return false;
        }

        (asked, Fault) = (file, null);
        Job.Start("Solving", work => Solve(file, work), error => Fault = error is OperationCanceledException ? null : error);
        return true;
    }

    public void Restart() => asked = null;

    public void TogglePin()
    {
        if (Pinned is null && Shown is { } take)
        {
            Pin(take.File);
            return;
        }

        pinning.Current?.Stop();
        Pinned = null;
    }

    /// <summary>Pins the run of a scenario, solving it first unless it is shown in full.</summary>
    public void Pin(ScenarioFile file)
    {
        Pinned = Shown is { IsPreview: false, R0: not null } take && take.File.Text == file.Text ? take.WithoutMaps() : null;
        if (Pinned is null)
        {
            pinning.Start("Solving", work => Record(file, file.Scenario, work, found => Pinned = found.WithoutMaps()), shell.Fail);
        }
    }

    private static void Record(ScenarioFile file, Scenario scenario, Job.Attempt work, Action<Take> show)
    {
        var isPreview = !ReferenceEquals(scenario, file.Scenario);
        var stage = isPreview ? "Previewing" : "Solving";
        var take = new Take(file, Recording.Of(scenario, work.Threads, share => work.Report(stage, share), work.Cancellation), isPreview);
        work.Show(() => show(take));
        work.Cancellation.ThrowIfCancellationRequested();
        work.Report("Finding R0", 1);
        var r0 = take.Recording.FindR0(work.Threads, work.Cancellation);
        work.Show(() => show(take with { R0 = r0 }));
    }

    private void Solve(ScenarioFile file, Job.Attempt work)
    {
        if (Recording.Preview(file.Scenario) is { } coarse)
        {
            try
            {
                Record(file, coarse, work, take => Shown = take);
            }
            catch (InputException)
            {
                // The fault may be the coarse grid's alone; if not, the real run finds it too.
            }
        }

        // A whole preview is more use than a run that was stopped.
        Record(file, file.Scenario, work, take => Shown = take.Recording.Result.IsPartial && Shown?.File == file ? Shown : take);
    }
}
