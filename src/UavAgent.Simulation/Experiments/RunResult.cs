using UavAgent.Simulation.Field;
using UavAgent.Simulation.Metrics;

namespace UavAgent.Simulation.Experiments;

/// <summary>
/// What one policy did with one seed of one variant. <see cref="Surveyor"/> explains the figures beside the ledger.
/// </summary>
internal sealed record RunResult(Variant Variant, string Policy, int Seed, Ledger Ledger)
{
    /// <summary>Put on the anchors before the flight, and so not part of the uplink bytes.</summary>
    public long PreloadBytes { get; init; }

    public FieldBooks? Field { get; init; }

    public double? BlindCeiling { get; init; }

    public double? AnalyticBound { get; init; }

    public double? RankingDistance { get; init; }

    public IReadOnlyList<double?> Similarity { get; init; } = [];

    public IReadOnlyList<ShiftResponse> Shifts { get; init; } = [];

    /// <summary>The best community's availability less the worst's.</summary>
    public double? Spread => Ledger.Communities.Max(one => one.Availability) - Ledger.Communities.Min(one => one.Availability);

    /// <summary>The mean over the shifts. Null if there was none, or if one was never recovered from.</summary>
    public double? RecoveryHours => Estimate.Of(Shifts.Select(shift => shift.Recovery?.TotalHours))?.Mean;

    public RunResult ComparedWith(RunResult rival) => this with
    {
        Shifts = [.. Shifts.Select(shift =>
            shift with { Crossover = Reactivity.Crossover(Ledger.Epochs, rival.Ledger.Epochs, Ledger.Epoch, shift.Phase) })],
    };
}

/// <summary>The runs of one policy on one variant, a seed each.</summary>
internal sealed record RunGroup(Variant Variant, string Policy, IReadOnlyList<RunResult> Runs)
{
    public Estimate? this[Measure measure] => Estimate.Of(Runs.Select(measure.Of));
}

/// <param name="Groups">By variant, then in the order in which the policies were named.</param>
internal sealed record Results(string Scenario, string? Requests, IReadOnlyList<RunGroup> Groups)
{
    public IEnumerable<RunResult> Runs => Groups.SelectMany(group => group.Runs);

    public IReadOnlyList<string> SweptKeys => [.. Groups[0].Variant.Swept.Select(assignment => assignment.Key)];
}
