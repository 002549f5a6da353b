using SpatialEpi.Results;

namespace SpatialEpi.Studio;

/// <summary>Work off the screen's thread, a piece at a time: starting another cancels the last, and drops what it would show.</summary>
internal sealed class Job(Shell shell)
{
    private Task last = Task.CompletedTask;

    /// <summary>Null when idle.</summary>
    public Attempt? Current { get; private set; }

    /// <param name="failed">Called on the thread of the screen, also when the work is stopped.</param>
    public void Start(string stage, Action<Attempt> work, Action<Exception> failed)
    {
        Current?.Stop();
        var attempt = Current = new Attempt(this, shell.Options.Threads, shell.Closing) { Progress = (stage, 0) };
        last = last.ContinueWith(
            _ => Do(attempt, work, failed), CancellationToken.None, TaskContinuationOptions.LongRunning, TaskScheduler.Default);
        shell.Track(last);
    }

    private void Do(Attempt attempt, Action<Attempt> work, Action<Exception> failed)
    {
        try
        {
            attempt.Cancellation.ThrowIfCancellationRequested();
            work(attempt);
        }
        catch (Exception error)
        {
            attempt.Show(() => failed(Failure.Cause(error)));
        }

        attempt.Show(() => Current = null);
        shell.Post(attempt.Dispose);
    }

    private void Post(Attempt attempt, Action show) => shell.Post(() =>
    {
        if (Current == attempt)
        {
            show();
        }
    });

    /// <summary>One piece of work, as the worker sees it.</summary>
    public sealed class Attempt(Job job, int threads, CancellationToken closing) : IDisposable
    {
        private readonly CancellationTokenSource source = CancellationTokenSource.CreateLinkedTokenSource(closing);

        public CancellationToken Cancellation => source.Token;

        public (string Stage, double Share) Progress { get; set; }

        public int Threads => threads;

        public OperationContext Context(ResultFolder results, Action<Picture, string>? viewer = null) =>
            new(results) { Threads = threads, Cancellation = Cancellation, OnProgress = Report, Viewer = viewer };

        public void Report(string stage, double share) => Progress = (stage, share);

        /// <summary>Does something on the thread of the screen, unless newer work has begun by then.</summary>
        public void Show(Action show) => job.Post(this, show);

        public void Stop() => source.Cancel();

        public void Dispose() => source.Dispose();
    }
}
