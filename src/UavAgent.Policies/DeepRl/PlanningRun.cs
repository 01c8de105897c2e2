using UavAgent.Policies.DeepRl.Learning;

namespace UavAgent.Policies.DeepRl;

/// <summary>
/// One period's work on the elected anchor, as a background job: some episodes on the cluster's latest demand, and then the
/// next placement. It falls back to observed popularity while the agent is young, when the network has diverged, and when the
/// agent's choice is far worse on the forecast.
/// </summary>
/// <param name="makeAgent">Called in the background, since a new network takes milliseconds to fill.</param>
/// <param name="state">Γ(t), then Γ(t − 1).</param>
/// <param name="popularity">The cluster's observed popularity, by column.</param>
internal sealed class PlanningRun(
    DeepRlTuning tuning, Func<PlacementAgent> makeAgent, PeriodDemand demand, byte[] state, float[] popularity)
{
    /// <summary>The agent is overruled below this share of the fallback's hit ratio.</summary>
    private const float LeastMerit = 0.8f;

    private int _episodes;

    /// <summary>Null once it has diverged.</summary>
    public PlacementAgent? Agent { get; private set; }

    public Checkpoint Checkpoint { get; private set; } = Checkpoint.None;

    public byte[] Placement { get; } = new byte[state.Length / 2];

    public PlanSource Source { get; private set; }

    /// <returns>Whether work is left.</returns>
    public bool Step()
    {
        var agent = Agent ??= makeAgent();
        if (_episodes++ < tuning.EpisodesPerPeriod && !agent.HasDiverged)
        {
            agent.Train([demand], state);
            return true;
        }

        var choice = new byte[Placement.Length];
        agent.Rules.ChooseByPopularity(popularity, state.AsSpan(0, Placement.Length), Placement);
        Source = !agent.TryPlace(state, choice) ? PlanSource.Diverged
            : agent.Episodes < tuning.WarmUpEpisodes ? PlanSource.WarmingUp
            : demand.HitRatio(choice) < LeastMerit * demand.HitRatio(Placement) ? PlanSource.Overruled
            : PlanSource.Agent;
        if (Source == PlanSource.Agent)
        {
            choice.CopyTo(Placement);
        }

        (Agent, Checkpoint) = agent.HasDiverged ? (null, Checkpoint.None) : (agent, Checkpoint.Of(agent.Weights, agent.Episodes));
        return false;
    }
}
