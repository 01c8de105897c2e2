using UavAgent.Simulation.Experiments;

namespace UavAgent.Simulation.Tests.Policies;

/// <summary>Short, seeded versions of the experiments in docs/results.md.</summary>
public sealed class LearningTests
{
    [Fact]
    public void FedmabPlus_InTheFirstHours_BeatsLfuAndCostsNoMoreUplink()
    {
        var (plus, lfu) = (Run("fedmab-plus", "fedmab-paper", "hours=6"), Run("lfu", "fedmab-paper", "hours=6"));

        Assert.InRange(plus.Ledger.Early.Availability.Value / plus.BlindCeiling.Value, 0.83, 1);
        Assert.True(plus.Ledger.Early.Availability > 1.04 * lfu.Ledger.Early.Availability);
        Assert.True(plus.Ledger.UplinkBytes <= lfu.Ledger.UplinkBytes);
    }

    [Fact]
    public void FedmabPlus_WithLongDeadlines_PassesTheBlindCeilingOnlyByWantLists()
    {
        string[] small =
            ["hours=80", "contents.count=4000", "anchors.capacity=200", "ferries.capacity=20", "demand.requestsPerSecond=0.02"];

        var (with, without) =
            (Run("fedmab-plus", "long-deadline", small), Run("fedmab-plus", "long-deadline", [.. small, "tuning.wants=false"]));

        Assert.True(Late(with) > 1.05 * with.BlindCeiling);
        Assert.True(Late(without) < without.BlindCeiling);
    }

    [Fact]
    public void FedmabPlus_AfterAReshuffle_RecoversWhileLfuHasNot()
    {
        string[] small = ["hours=16", "demand.shifts[0].atHours=12", "demand.zipf=0.8", "demand.requestsPerSecond=0.5"];

        Assert.True(Late(Run("fedmab-plus", "reshuffle", small)) > 1.1 * Late(Run("lfu", "reshuffle", small)));
    }

    [Fact]
    public void Fedmab_OnASmallLibrary_LearnsMostOfWhatTheBenchmarkKnows()
    {
        string[] small =
            ["hours=60", "contents.count=200", "anchors.capacity=20", "ferries.capacity=3", "demand.requestsPerSecond=0.1",
            "demand.zipf=0.8", "demand.swapReach=50"];

        Assert.InRange(Late(Run("fedmab", "fedmab-paper", small)) / Late(Run("vbc", "fedmab-paper", small)), 0.75, 1);
    }

    private static double Late(RunResult run) => run.Ledger.Late.Availability.Value;

    private static RunResult Run(string policy, string scenario, params string[] set) =>
        (Simulate.Options(scenario, set) with { Policies = [policy] }).RunOne();
}
