namespace UavAgent.Simulation.Metrics;

/// <summary>How availability, as a share of requests, answered one shift in demand. Times count from the shift.</summary>
/// <param name="Before">Availability in the last quarter of the period before the shift.</param>
/// <param name="Lowest">χ: the lowest availability before recovery.</param>
/// <param name="Turn">ψ: when that was, and so when availability began to improve.</param>
/// <param name="Recovery">Null if it did not come before the next shift or the end.</param>
internal sealed record ShiftResponse(Phase Phase, double Before, double Lowest, TimeSpan Turn, TimeSpan? Recovery)
{
    /// <summary>ζ, against the policy listed before this one. Null for the first.</summary>
    public double? Crossover { get; init; }
}

/// <summary>The time from one shift in demand to the next.</summary>
/// <param name="CeilingRatio">The blind ceiling after the shift, over that before it.</param>
/// <param name="RankingDistance">Smith-Waterman, between the rankings before and after.</param>
internal sealed record Phase(TimeSpan PreviousStart, TimeSpan Start, TimeSpan End, double CeilingRatio, double RankingDistance);

/// <summary>
/// The measures of section 7.3 of the FedMAB paper, and recovery time. One epoch is too noisy to judge, so availability is read
/// in a window that slides by one epoch: long enough for 5,000 requests, but at most an eighth of the phase. A window's time is
/// its end. A policy has recovered when a window reaches 95% of its own level before the shift, scaled by the ceiling's change.
/// </summary>
internal static class Reactivity
{
    private const double WindowRequests = 5000;
    private const double Recovered = 0.95;

    /// <returns>Null if there were no requests to judge by, before or after.</returns>
    public static ShiftResponse? Measure(Counts[] epochs, TimeSpan epoch, Phase phase)
    {
        var last = (int)(phase.Start.Ticks / epoch.Ticks);
        var first = (int)((phase.Start - ((phase.Start - phase.PreviousStart) / 4)).Ticks / epoch.Ticks);
        var windows = Windows(epochs, epoch, phase);
        var earlier = last > 0 ? Counts.Sum(epochs.AsSpan(Math.Min(first, last - 1)..last)) : default;
        if (earlier.Availability is not { } before || windows.Count == 0)
        {
            return null;
        }

        var recovered = windows.FindIndex(window => window.Availability >= Recovered * before * phase.CeilingRatio);
        var lowest = windows.Take(recovered < 0 ? windows.Count : recovered + 1).MinBy(window => window.Availability);
        return new ShiftResponse(phase, before, lowest.Availability, lowest.End, recovered < 0 ? null : windows[recovered].End);
    }

    /// <summary>
    /// ζ = (τ − τc) / τ, where τ is the phase and τc the start of the first window in which the rival is beaten.
    /// </summary>
    public static double Crossover(Counts[] epochs, Counts[] rivalEpochs, TimeSpan epoch, Phase phase) =>
        Windows(epochs, epoch, phase).Zip(Windows(rivalEpochs, epoch, phase))
            .Where(pair => pair.First.Availability > pair.Second.Availability)
            .Select(pair => 1 - (pair.First.Start / (phase.End - phase.Start))).FirstOrDefault();

    private static List<(TimeSpan Start, TimeSpan End, double Availability)> Windows(Counts[] epochs, TimeSpan epoch, Phase phase)
    {
        var (first, end) = ((int)Math.Ceiling(phase.Start / epoch), (int)(phase.End.Ticks / epoch.Ticks));
        var windows = new List<(TimeSpan, TimeSpan, double)>();
        if (first >= end)
        {
            return windows;
        }

        var perEpoch = (double)Counts.Sum(epochs.AsSpan(first..end)).Requests / (end - first);
        var width = (int)Math.Clamp(Math.Ceiling(WindowRequests / perEpoch), 1, Math.Max(1, (end - first) / 8));
        for (var at = first; at + width <= end; at++)
        {
            if (Counts.Sum(epochs.AsSpan(at, width)).Availability is { } availability)
            {
                windows.Add(((at * epoch) - phase.Start, ((at + width) * epoch) - phase.Start, availability));
            }
        }

        return windows;
    }
}
