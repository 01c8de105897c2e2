using UavAgent.Core.Caching;
using UavAgent.Input;
using UavAgent.Policies.Frpl;
using UavAgent.Simulation.Demand;

namespace UavAgent.Simulation.Yardsticks;

/// <summary>FRPL's three rivals. They run in the real core, but only here: one has hindsight, two waste the uplink.</summary>
internal static class Yardstick
{
    public const string Optimum = "optimum", EpsilonGreedy = "epsilon-greedy", RandomSet = "random-set";

    public static IReadOnlyList<string> Names { get; } = [Optimum, EpsilonGreedy, RandomSet];

    public static void AcceptTuning(SettingsSection tuning) => ReadExploration(tuning);

    /// <param name="hindsight">Makes a second copy of the run's workload, which only the optimum reads.</param>
    public static PolicyFactory Configure(string name, SettingsSection tuning, Func<IWorkload> hindsight)
    {
        var (period, costs) = (FrplTuning.ReadPeriod(tuning), NetworkCosts.Read(tuning));
        var exploration = name == RandomSet ? 1 : ReadExploration(tuning);
        var demand = new Lazy<Hindsight>(() => new(hindsight()));
        return new PolicyFactory(name, anchor => name == Optimum
            ? new OptimumPolicy(anchor, demand.Value, period, costs)
            : new EpsilonGreedyPolicy(anchor, exploration, period));
    }

    private static double ReadExploration(SettingsSection tuning) => tuning.Number("randomPeriods", 0.1, min: 0, max: 1);
}
