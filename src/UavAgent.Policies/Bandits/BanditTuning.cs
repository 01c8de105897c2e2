using UavAgent.Input;

namespace UavAgent.Policies.Bandits;

internal enum Exploration
{
    Greedy,
    Ucb,

    /// <summary>ε-greedy on the upper confidence bounds.</summary>
    Hybrid,
}

internal enum RewardForm
{
    /// <summary>The FedMAB paper's Eq. 19 to 21.</summary>
    Fedmab,

    /// <summary>The Top-k paper's Eq. 7 to 9.</summary>
    Topk,
}

/// <summary>Which items are rewarded in an epoch.</summary>
internal enum Arms
{
    /// <summary>As in both papers: the cached items, for the requests that were served in time.</summary>
    Cached,

    /// <summary>Beyond the papers: every item, as if each request had been served.</summary>
    All,
}

/// <param name="UcbDegree">ζ of Eq. 23.</param>
/// <param name="Federation">Null for Top-k MAB, which does not federate.</param>
internal sealed record BanditTuning(
    Exploration Exploration,
    RewardForm Rewards,
    Arms Arms,
    double LearningRate,
    double UcbDegree,
    double Epsilon,
    double EpsilonDecay,
    bool Selective,
    FederationTuning? Federation)
{
    /// <summary>The Top-k paper's ε falls by this much an epoch, from 1.</summary>
    public const double PaperEpsilonDecay = 0.0025;

    public static BanditTuning TopK(SettingsSection tuning, bool selective) =>
        Read(tuning, learningRate: 0.05, PaperEpsilonDecay, selective, federation: null);

    public static BanditTuning FedMab(SettingsSection tuning) => Read(
        tuning,
        learningRate: 0.04,
        epsilonDecay: 0.05,
        tuning.Boolean("selective", fallback: true),
        new FederationTuning(
            tuning.Integer("latency", 2, min: 0),
            tuning.Number("betaDecay", 0.002, min: 0),
            tuning.Number("betaScale", 40, min: 0.001)));

    private static BanditTuning Read(
        SettingsSection tuning, double learningRate, double epsilonDecay, bool selective, FederationTuning? federation) => new(
        tuning.Enum("exploration", Exploration.Hybrid),
        tuning.Enum("rewards", RewardForm.Fedmab),
        tuning.Enum("arms", Arms.Cached),
        tuning.Number("learningRate", learningRate, min: 0.0001, max: 1),
        tuning.Number("ucbDegree", 2, min: 0, max: 1000),
        tuning.Number("epsilon", 1, min: 0, max: 1),
        tuning.Number("epsilonDecay", epsilonDecay, min: 0, max: 1),
        selective,
        federation);
}

/// <param name="Latency">T_L of Algorithm 4: the epochs that pass between two rounds.</param>
/// <param name="BetaDecay">β_d of Eq. 28.</param>
/// <param name="BetaScale">β_s of Eq. 28.</param>
internal sealed record FederationTuning(int Latency, double BetaDecay, double BetaScale);
