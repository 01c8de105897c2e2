using UavAgent.Policies.DeepRl;
using UavAgent.Policies.DeepRl.Learning;
using UavAgent.Simulation.Metrics;

namespace UavAgent.Simulation.DeepRl;

/// <summary>One point of the paper's world. The defaults are those of its section V-B.</summary>
internal sealed record Setup(int Uavs = 8, int Items = 100, int Capacity = 33, int TransferLimit = 11, int Users = 1000)
{
    public const int Clusters = 2;

    public const int ItemBytes = 100 * 1024 / 8;

    public int ClusterSize => Uavs / Clusters;
}

/// <summary>How a policy did in the held-out periods. What the simulator's policies have no forecast for is null.</summary>
/// <param name="HitRatio">The share of the real requests that the cluster served.</param>
/// <param name="Fetches">Over the uplink, in a period: for misses, and to fill caches.</param>
internal sealed record Outcome(double HitRatio, double Fetches)
{
    /// <summary>Eq. 8, as the mean over UAVs and periods.</summary>
    public double? ForecastHitRatio { get; init; }

    /// <summary>Eq. 10, in a period.</summary>
    public double? Regret { get; init; }

    /// <summary>Eq. 18, in a period.</summary>
    public double? Cost { get; init; }

    /// <summary>The mean reward of a step in each episode of training, summed over the clusters.</summary>
    public double[] Rewards { get; init; } = [];

    /// <summary>How many of the clusters' networks diverged, and gave way to observed popularity.</summary>
    public int Diverged { get; init; }
}

/// <summary>
/// The paper's environment, in which placement changes only between periods. Each cluster has its own agent, which trains on
/// the early periods and is then frozen. Every policy starts from random caches, places in every period, and is scored on the
/// held-out ones.
/// </summary>
internal sealed class Trial(Setup setup, StudyDemand demand, float[][] forecasts, int seed, CancellationToken stop)
{
    private delegate void Place(ReadOnlySpan<byte> state, float[] popularity, Span<byte> next);

    public Outcome Agent(DeepRlTuning tuning, int episodes)
    {
        var (rewards, agents) = (new double[episodes], new List<PlacementAgent>());
        var outcome = Score((rules, periods, random) =>
        {
            var agent = new PlacementAgent(rules, tuning, random.Next());
            agents.Add(agent);
            for (var episode = 0; episode < episodes; episode++)
            {
                stop.ThrowIfCancellationRequested();
                rewards[episode] += agent.Train(periods.AsSpan(1, UserTrace.TrainingPeriods - 1));
            }

            return (state, popularity, next) =>
            {
                if (!agent.TryPlace(state, next))
                {
                    rules.ChooseByPopularity(popularity, state[..rules.Cells], next);
                }
            };
        });
        return outcome with { Rewards = rewards, Diverged = agents.Count(agent => agent.HasDiverged) };
    }

    /// <summary>Eq. 27's random action, in every period.</summary>
    public Outcome AtRandom() =>
        Score((rules, _, random) => (state, _, next) => rules.ChooseAtRandom(random, state[..rules.Cells], next));

    /// <summary>The policies' fallback, on all the requests so far.</summary>
    public Outcome ByPopularity() =>
        Score((rules, _, _) => (state, popularity, next) => rules.ChooseByPopularity(popularity, state[..rules.Cells], next));

    private Outcome Score(Func<PlacementRules, PeriodDemand[], Random, Place> prepare)
    {
        var (totals, seeds) = (new Totals(), new Random(seed));
        for (var cluster = 0; cluster < Setup.Clusters; cluster++)
        {
            var rules = PlacementRules.Uniform(setup.ClusterSize, setup.Items, setup.Capacity, setup.TransferLimit);
            var (rows, random) = ((cluster * rules.Cells)..((cluster + 1) * rules.Cells), new Random(seeds.Next()));
            float[][] counts = [.. demand.Counts.Select(period => period[rows])];
            PeriodDemand[] periods = [.. counts.Select((period, at) => new PeriodDemand(rules, forecasts[at][rows], period))];
            var (held, popularity) = (new byte[rules.Cells], new float[rules.Items]);
            rules.FillAtRandom(random, held);
            var (before, place) = (held, prepare(rules, periods, random));
            for (var period = 0; period < UserTrace.Periods; period++)
            {
                var next = new byte[rules.Cells];
                place([.. held, .. before], popularity, next);
                if (period >= UserTrace.TrainingPeriods)
                {
                    totals.Add(rules, periods[period], counts[period], held, next);
                }

                (before, held) = (held, next);
                foreach (var (cell, count) in counts[period].Index())
                {
                    popularity[cell % rules.Items] += count;
                }
            }
        }

        return new Outcome(
            1 - (totals.Misses / demand.HeldOutRequests), (totals.Misses + totals.Fills) / UserTrace.HeldOutPeriods)
        {
            ForecastHitRatio = totals.HitRatios / (Setup.Clusters * UserTrace.HeldOutPeriods),
            Regret = totals.Regret / UserTrace.HeldOutPeriods,
            Cost = SatelliteLink.Paper.Cost(totals.Charged, totals.Charged * Setup.ItemBytes) / UserTrace.HeldOutPeriods,
        };
    }

    private sealed class Totals
    {
        public double Misses { get; private set; }

        /// <summary>Items that entered a cluster. A second copy comes from a neighbour, and is not counted.</summary>
        public double Fills { get; private set; }

        public double HitRatios { get; private set; }

        public double Regret { get; private set; }

        public long Charged { get; private set; }

        public void Add(PlacementRules rules, PeriodDemand period, float[] counts, byte[] held, byte[] next)
        {
            Misses += counts.Where((_, cell) => rules.FirstHolder(next, cell % rules.Items) < 0).Sum();
            Fills += Enumerable.Range(0, rules.Items)
                .Count(item => rules.FirstHolder(held, item) < 0 && rules.FirstHolder(next, item) >= 0);
            HitRatios += period.HitRatio(next);
            Regret += period.Regret(next);
            Charged += period.ChargedFetches(held, next);
        }
    }
}
