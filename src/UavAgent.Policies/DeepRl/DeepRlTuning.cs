using UavAgent.Input;
using UavAgent.Policies.DeepRl.Learning;
using UavAgent.Policies.DeepRl.Replay;

namespace UavAgent.Policies.DeepRl;

/// <summary>
/// The <c>tuning.deepRl</c> section; docs/deep-rl.md explains each setting. The defaults are those of a flying anchor.
/// </summary>
internal sealed record DeepRlTuning(ReplayKind Replay)
{
    public const string Section = "deepRl";

    public const int MaxCandidates = 1024;

    public TimeSpan Period { get; init; } = TimeSpan.FromMinutes(10);

    public int Candidates { get; init; } = 256;

    public int TransferLimit { get; init; } = 11;

    public int EpisodesPerPeriod { get; init; } = 20;

    public int WarmUpEpisodes { get; init; } = 200;

    /// <summary>ρ: how many periods the forecaster looks back.</summary>
    public int Window { get; init; } = 8;

    public float ForecastLearningRate { get; init; } = 0.0005f;

    public float LearningRate { get; init; } = 0.001f;

    public float Discount { get; init; } = 0.99f;

    public double EpsilonDecay { get; init; } = 0.995;

    public double LeastEpsilon { get; init; } = 0.05;

    public float SoftUpdate { get; init; } = 0.01f;

    public int Batch { get; init; } = 64;

    public int BufferSize { get; init; } = 2000;

    public int StepsPerUpdate { get; init; } = 10;

    public Credit Credit { get; init; }

    public Rotation Rotation { get; init; }

    /// <summary>These values, with any that the user has set in their place.</summary>
    public DeepRlTuning With(SettingsSection tuning)
    {
        var own = tuning.Section(Section);
        return this with
        {
            Period = own.Seconds("periodSeconds", Period, min: 1, max: 31 * 86_400),
            Candidates = own.Integer("candidates", Candidates, min: 1, max: MaxCandidates),
            TransferLimit = own.Integer("transferLimit", TransferLimit, min: 1, max: MaxCandidates),
            EpisodesPerPeriod = own.Integer("episodesPerPeriod", EpisodesPerPeriod, min: 0, max: 5000),
            WarmUpEpisodes = own.Integer("warmUpEpisodes", WarmUpEpisodes, min: 0),
            Window = own.Integer("window", Window, min: 1, max: 64),
            ForecastLearningRate = (float)own.Number("forecastLearningRate", ForecastLearningRate, min: 0, max: 1),
            LearningRate = (float)own.Number("learningRate", LearningRate, min: 0, max: 1),
            Discount = (float)own.Number("discount", Discount, min: 0, max: 1),
            EpsilonDecay = own.Number("epsilonDecay", EpsilonDecay, min: 0, max: 1),
            LeastEpsilon = own.Number("leastEpsilon", LeastEpsilon, min: 0, max: 1),
            SoftUpdate = (float)own.Number("softUpdate", SoftUpdate, min: 0, max: 1),
            Batch = own.Integer("batch", Batch, min: 1, max: 128),
            BufferSize = own.Integer("bufferSize", BufferSize, min: 128, max: 10_000),
            StepsPerUpdate = own.Integer("stepsPerUpdate", StepsPerUpdate, min: 1, max: 1000),
            Credit = own.Enum("credit", Credit),
            Rotation = own.Enum("rotation", Rotation),
        };
    }
}
