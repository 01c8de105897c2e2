using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;
using UavAgent.Core;
using UavAgent.Input;
using UavAgent.Policies.DeepRl;
using UavAgent.Policies.DeepRl.Learning;
using UavAgent.Policies.DeepRl.Replay;
using UavAgent.Simulation.Experiments;
using UavAgent.Simulation.Metrics;
using UavAgent.Simulation.Scenarios;

namespace UavAgent.Simulation.DeepRl;

/// <summary>What the user asked for.</summary>
internal sealed record StudyOptions(string RequestsFile)
{
    public const int PaperEpisodes = 5000;
    public const int ShortEpisodes = 300;
    public const int UsualSeeds = 3;

    public int Seeds { get; init; } = UsualSeeds;

    public int Episodes { get; init; } = ShortEpisodes;

    /// <summary>The sweeps to run, by <see cref="StudySweep.Name"/>.</summary>
    public IReadOnlyList<string> Sweeps { get; init; } = [.. StudySweep.All.Select(sweep => sweep.Name)];

    /// <summary>Each is <c>tuning.deepRl.KEY=VALUE</c>.</summary>
    public IReadOnlyList<string> Assignments { get; init; } = [];
}

/// <summary>One way to place content.</summary>
internal sealed record Contender(string Name, Func<StudyPoint, Outcome> Run);

/// <summary>One setup under one seed, which every contender meets alike.</summary>
internal sealed record StudyPoint(Setup Setup, StudyDemand Demand, int Seed, Trial Trial);

/// <param name="Outcomes">One for each seed, in order.</param>
internal sealed record StudyRow(Setup Setup, string Contender, Outcome[] Outcomes)
{
    public Estimate? this[Func<Outcome, double?> figure] => Estimate.Of(Outcomes.Select(figure));
}

internal sealed record ForecastRow(string Name, (double RootMeanSquare, double MeanAbsolute)[] Errors);

internal sealed record StudyResults(
    StudyOptions Options, int HeldOutRequests, IReadOnlyList<ForecastRow> Forecasts, IReadOnlyList<StudyRow> Rows)
{
    public IEnumerable<StudySweep> Sweeps => StudySweep.All.Where(sweep => Options.Sweeps.Contains(sweep.Name));

    public StudyRow this[Setup setup, string contender] => Rows.First(row => row.Setup == setup && row.Contender == contender);
}

/// <summary>
/// The experiments of Mishra et al., section V, on a file of real requests. All input is checked before the first run.
/// </summary>
internal sealed class Study
{
    private static readonly string[] FlightOnlyKeys =
        ["periodSeconds", "candidates", "transferLimit", "episodesPerPeriod", "warmUpEpisodes"];

    private readonly StudyOptions _options;
    private readonly DeepRlTuning _tuning;
    private readonly List<(Setup Setup, Contender Contender)> _rows;
    private readonly Dictionary<(int, int, int), StudyDemand> _demands = [];
    private readonly ConcurrentDictionary<(StudyDemand, int), Lazy<float[][]>> _forecasts = new();

    /// <exception cref="BadInputException">With every problem of the first input that has any.</exception>
    public Study(StudyOptions options)
    {
        (_options, _tuning) = (options, ReadTuning(options));
        string[] names = [.. StudySweep.All.Select(sweep => sweep.Name), StudySweep.None];
        if (options.Sweeps.Except(names).FirstOrDefault() is { } unknown)
        {
            throw new BadInputException(
                $"--sweeps: there is no sweep {Spelling.Quote(unknown)}.{Spelling.Suggest(unknown, names)} "
                + $"Choose from {string.Join(", ", names)}.");
        }

        var trace = UserTrace.Read(options.RequestsFile);
        var swept = StudySweep.All.Where(sweep => options.Sweeps.Contains(sweep.Name))
            .SelectMany(sweep => sweep.Values.Select(sweep.SetupAt));
        _rows = [.. swept.Prepend(new Setup()).Distinct()
            .SelectMany(setup => Contenders(setup).Select(contender => (setup, contender)))];
        foreach (var (setup, _) in _rows.DistinctBy(row => KeyOf(row.Setup)))
        {
            _demands[KeyOf(setup)] = new StudyDemand(trace, setup.Uavs, setup.Items, setup.Users);
        }
    }

    public static IReadOnlyList<string> Buffers { get; } = [.. Enum.GetValues<ReplayKind>().Select(NameOf)];

    /// <summary>
    /// These run as they fly, in the simulator. They have no transfer limit, and go on learning in the held-out periods.
    /// </summary>
    public static IReadOnlyList<string> Rivals { get; } = ["lfu", "fedmab-plus", "random"];

    public int RunCount => _rows.Count * _options.Seeds;

    /// <param name="progress">Told the share of the runs that are done, from any thread.</param>
    public StudyResults Run(int threads, Action<double>? progress = null, CancellationToken stop = default)
    {
        var (seeds, outcomes, done) = (_options.Seeds, new Outcome[RunCount], 0);
        var oneAtATime = Partitioner.Create(Enumerable.Range(0, RunCount), EnumerablePartitionerOptions.NoBuffering);
        var parallel = new ParallelOptions { MaxDegreeOfParallelism = threads, CancellationToken = stop };
        try
        {
            Parallel.ForEach(oneAtATime, parallel, run =>
            {
                var ((setup, contender), seed) = (_rows[run / seeds], 1 + (run % seeds));
                var demand = _demands[KeyOf(setup)];
                var trial = new Trial(setup, demand, Forecast(demand, seed), seed, stop);
                outcomes[run] = contender.Run(new StudyPoint(setup, demand, seed, trial));
                progress?.Invoke((double)Interlocked.Increment(ref done) / RunCount);
            });
        }
        catch (AggregateException error)
        {
            ExceptionDispatchInfo.Throw(error.InnerExceptions[0]);
        }

        var paper = _demands[KeyOf(new Setup())];
        ForecastRow[] forecasts =
        [
            new("LSTM", [.. Enumerable.Range(1, seeds).Select(seed => paper.ErrorOf(Forecast(paper, seed)))]),
            new("same as the last period", [paper.ErrorOf(paper.MeanOfLast(1))]),
            new($"mean of the last {_tuning.Window} periods", [paper.ErrorOf(paper.MeanOfLast(_tuning.Window))]),
            new("always zero", [paper.ErrorOf(paper.MeanOfLast(0))]),
        ];
        return new StudyResults(
            _options, paper.HeldOutRequests, forecasts,
            [.. _rows.Zip(outcomes.Chunk(seeds), (row, runs) => new StudyRow(row.Setup, row.Contender.Name, runs))]);
    }

    private static string NameOf(ReplayKind replay) => $"hddqn-{replay}".ToLowerInvariant();

    private static (int, int, int) KeyOf(Setup setup) => (setup.Uavs, setup.Items, setup.Users);

    /// <summary>
    /// Table III at the paper's length. A shorter run keeps the buffer at a fifth of all steps, so that it still overflows, lets
    /// ε fall to its floor by half-way, and updates the network more often, up to once an episode.
    /// </summary>
    private static DeepRlTuning ReadTuning(StudyOptions options)
    {
        var (settings, tuning) = (Settings.Empty(), new DeepRlTuning(ReplayKind.Qier));
        foreach (var assignment in options.Assignments)
        {
            settings.Assign(assignment);
        }

        tuning = (tuning with
        {
            BufferSize = Math.Clamp(2 * options.Episodes, 128, 10_000),
            EpsilonDecay = Math.Min(tuning.EpsilonDecay, Math.Pow(tuning.LeastEpsilon, 2.0 / options.Episodes)),
            StepsPerUpdate =
                Math.Max(PlacementAgent.StepsPerEpisode, tuning.Batch * options.Episodes / StudyOptions.PaperEpisodes),
        }).With(settings.Root.Section("tuning"));
        var section = settings.Root.Section("tuning").Section(DeepRlTuning.Section);
        foreach (var key in FlightOnlyKeys.Where(section.Has))
        {
            var remedy = key == "transferLimit" ? "Use --sweeps transfers." : "Leave it out.";
            section.Reject(key, $"this has no effect on the study, only on anchors. {remedy}");
        }

        settings.ThrowIfInvalid();
        return tuning;
    }

    private static Outcome Simulate(StudyPoint point, string policy)
    {
        var (setup, settings) = (point.Setup, Settings.Empty());
        var scenario = ScenarioReader.Read(ScenarioFile.Find("hddqn-paper").Parse().Root);
        scenario = scenario with
        {
            Duration = TimeSpan.FromHours(UserTrace.Periods),
            Anchors = scenario.Anchors with
            {
                Count = setup.Uavs,
                ClusterSize = setup.ClusterSize,
                Capacity = Capacity.Items(setup.Capacity),
            },
        };
        var ledger = new Variant([], scenario, settings.Root, point.Demand.ToTrace()).Run(policy, point.Seed).Ledger;
        return new Outcome(
            Counts.Sum(ledger.Hours.AsSpan(UserTrace.TrainingPeriods)).Availability ?? 0,
            (double)ledger.HourlyUplinkBytes[UserTrace.TrainingPeriods..].Sum() / Setup.ItemBytes / UserTrace.HeldOutPeriods);
    }

    private float[][] Forecast(StudyDemand demand, int seed) =>
        _forecasts.GetOrAdd((demand, seed), _ => new Lazy<float[][]>(() => demand.Forecast(_tuning, seed))).Value;

    private IEnumerable<Contender> Contenders(Setup setup)
    {
        IEnumerable<Contender> everywhere =
        [
            .. Enum.GetValues<ReplayKind>().Select(replay => Agent(NameOf(replay), _tuning with { Replay = replay })),
            new("untrained", point => point.Trial.Agent(_tuning, episodes: 0)),
            new("random placement", point => point.Trial.AtRandom()),
            new("observed popularity", point => point.Trial.ByPopularity()),
            .. Rivals.Select(policy => new Contender(policy, point => Simulate(point, policy))),
        ];
        return setup != new Setup() ? everywhere : everywhere.Concat(
        [
            Agent("hddqn-qier, equal credit", _tuning with { Credit = Credit.Equal }),
            Agent("hddqn-qier, bounded rotation", _tuning with { Rotation = Rotation.Bounded }),
            .. from replay in (ReplayKind[])[ReplayKind.Qier, ReplayKind.Fifo]
               from rate in (float[])[0.0001f, 0.5f]
               let name = FormattableString.Invariant($"{NameOf(replay)}, learning rate {rate:0.####}")
               select Agent(name, _tuning with { Replay = replay, LearningRate = rate }),
        ]);

        Contender Agent(string name, DeepRlTuning tuning) => new(name, point => point.Trial.Agent(tuning, _options.Episodes));
    }
}
