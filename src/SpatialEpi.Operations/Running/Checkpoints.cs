using System.Diagnostics;
using System.Text;
using SpatialEpi.Results;
using SpatialEpi.Simulation;
using SpatialEpi.Spaces;

namespace SpatialEpi.Operations;

/// <summary>
/// Takes a deterministic run to its end and, on a map, saves it with its frames and grids now and then and when it is cancelled.
/// A run can be saved only at an output time. One that ends before the first interval touches no file.
/// </summary>
internal sealed class Checkpoints(ScenarioFile file, Run run, RunFilm? film, GridOutput? grids, OperationContext context)
{
    public const double DefaultSeconds = 60;

    // The time between saves is at least this many times what one takes.
    private const int WorkPerSave = 20;

    // How long a cancelled run may go on to reach an output time.
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(5);

    private readonly string path = PathIn(context.Results);
    private SavedWork? heading;

    /// <summary>The time at which the run was taken up; null when it started from the beginning.</summary>
    public double? ResumedAt { get; private set; }

    // Made on first use, as it reads every input file.
    private SavedWork Heading => heading ??= CheckpointFile.Heading(
        Product.Version,
        Fingerprint.Of(
            file, $"{run.Simulator.Setup.Space.Count} cells", $"film {string.Join(' ', film?.Shown ?? [])}", $"grids {grids?.Kinds}"));

    public static string PathIn(ResultFolder results) => Path.Combine(results.Hidden, "run.checkpoint");

    public RunResult Finish(RunRequest request, Action<Simulator> observe)
    {
        Begin(request.Resume);
        if (request.CheckpointSeconds is not { } seconds || run.Simulator.Setup.Space is not MapSpace)
        {
            return run.Finish(observe, context.Cancellation);
        }

        using var stop = new CancellationTokenSource();
        using var link = context.Cancellation.Register(() => stop.CancelAfter(Grace));
        var (clock, due) = (Stopwatch.StartNew(), seconds);
        var result = run.Finish(Observe, stop.Token);
        context.Warn(result.IsPartial && File.Exists(path) ? ["A checkpoint is kept: give the same command with --resume to go on."] : []);
        return result;

        void Observe(Simulator now)
        {
            observe(now);
            var cancelled = context.Cancellation.IsCancellationRequested;
            if (run.Result.IsPartial && (cancelled || clock.Elapsed.TotalSeconds >= due))
            {
                clock.Restart();
                CheckpointFile.Write(path, Heading, Save);
                due = Math.Max(seconds, WorkPerSave * clock.Elapsed.TotalSeconds);
            }

            if (cancelled)
            {
                stop.Cancel();
            }
        }
    }

    private void Begin(bool resume)
    {
        if (resume && File.Exists(path))
        {
            context.Warn(Heading.Cautions(CheckpointFile.Read(path, Heading, Restore)));
            ResumedAt = run.Simulator.Time;
        }
        else if (resume || File.Exists(path))
        {
            context.Warn(resume
                ? $"There is no checkpoint in {context.Results.Location}, so the run starts from the beginning."
                : $"This run will replace the checkpoint in {context.Results.Location}. With --resume it would go on from there.");
        }
    }

    private void Save(Stream stream)
    {
        run.Save(stream);
        using var writer = new BinaryWriter(stream, Encoding.UTF8, leaveOpen: true);
        film?.Store.Save(writer);
        grids?.Save(writer);
    }

    private void Restore(Stream stream)
    {
        run.Restore(stream);
        using var reader = new BinaryReader(stream, Encoding.UTF8, leaveOpen: true);
        film?.Store.Restore(reader);
        grids?.Restore(reader);
    }
}
