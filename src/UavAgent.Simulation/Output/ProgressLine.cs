namespace UavAgent.Simulation.Output;

/// <summary>
/// Shows how far the runs are: on one line that rewrites itself in a terminal, and on a line now and then in a log.
/// </summary>
internal sealed class ProgressLine(TextWriter text, bool isTerminal, int runs, TimeProvider clock) : IDisposable
{
    private readonly TimeSpan _pause = TimeSpan.FromSeconds(isTerminal ? 0.2 : 10);
    private readonly Lock _lock = new();
    private readonly long _started = clock.GetTimestamp();
    private TimeSpan _lastShown;
    private int _width;

    public void Report(double share)
    {
        lock (_lock)
        {
            var elapsed = clock.GetElapsedTime(_started);
            if (elapsed - _lastShown < _pause || share <= 0)
            {
                return;
            }

            _lastShown = elapsed;
            var left = elapsed.TotalSeconds * (1 - share) / share;
            var line = $"Simulating {runs} {(runs == 1 ? "run" : "runs")}: {100 * share:0}%, about {Math.Ceiling(left):0} s left";
            _width = Math.Max(_width, line.Length);
            text.Write(isTerminal ? $"\r{line.PadRight(_width)}" : line + text.NewLine);
        }
    }

    public void Dispose() => text.Write(isTerminal && _width > 0 ? $"\r{new string(' ', _width)}\r" : "");
}
