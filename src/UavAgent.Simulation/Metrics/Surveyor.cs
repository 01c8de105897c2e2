using UavAgent.Simulation.Demand;
using UavAgent.Simulation.World;

namespace UavAgent.Simulation.Metrics;

/// <summary>Takes the measures that need the true demand, as a run goes. It only ever reads the world.</summary>
internal sealed class Surveyor
{
    private const int MaxSamples = 500;

    /// <summary>Alignment is quadratic, and the tail of a ranking hardly matters to a cache.</summary>
    private const int AlignedRanks = 200;

    private readonly SimulatedWorld _world;
    private readonly List<Survey> _surveys = [];
    private readonly List<Phase> _phases = [];
    private int[][] _bestCaches = [];
    private int[][] _favourites = [];

    public Surveyor(SimulatedWorld world)
    {
        _world = world;
        TakeSurvey();
        RankingDistance = _favourites.Length > 1 ? MeanDistance(_favourites, _favourites[1..]) : null;
        Similarity = new double?[world.Ledger.Hours.Length];
        world.DemandChanged += Changed;

        // Counting back from the end makes sure that the last hour is among the samples.
        for (var hour = Similarity.Length; hour > 0; hour -= ((Similarity.Length - 1) / MaxSamples) + 1)
        {
            var slot = hour - 1;
            var end = Math.Min(hour * TimeSpan.TicksPerHour, world.Scenario.Duration.Ticks);
            world.Agenda.At(TimeSpan.FromTicks(end - 1), () => Similarity[slot] = MeanSimilarity());
        }
    }

    /// <summary>Smith-Waterman, between neighbouring communities at the start. Null with only one.</summary>
    public double? RankingDistance { get; }

    /// <summary>
    /// Jaro-Winkler, of each cache in order of score to the best one, as each hour ends. Null where not sampled.
    /// </summary>
    public double?[] Similarity { get; }

    /// <summary>One for each shift.</summary>
    public IReadOnlyList<Phase> Phases => _phases;

    /// <summary>Null for a trace, which follows no law.</summary>
    public double? BlindCeiling => TimeAverage(survey => survey.BlindCeiling);

    public double? AnalyticBound => TimeAverage(survey => survey.Analytic);

    private static double MeanDistance(int[][] these, int[][] those) =>
        these.Zip(those, Sequences.SmithWatermanDistance).Average();

    private void Changed(DemandChange change)
    {
        var (favourites, ceiling) = (_favourites, _surveys[^1].BlindCeiling);
        TakeSurvey();
        if (!change.IsShift)
        {
            return;
        }

        var ratio = ceiling > 0 ? _surveys[^1].BlindCeiling / ceiling : 1;
        var phase = new Phase(TimeSpan.Zero, change.At, _world.Scenario.Duration, ratio, MeanDistance(favourites, _favourites));
        if (_phases is [.., var same] && same.Start == change.At)
        {
            _phases[^1] = same with
            {
                CeilingRatio = same.CeilingRatio * ratio,
                RankingDistance = Math.Max(same.RankingDistance, phase.RankingDistance),
            };
        }
        else if (_phases is [.., var previous])
        {
            _phases[^1] = previous with { End = change.At };
            _phases.Add(phase with { PreviousStart = previous.Start });
        }
        else
        {
            _phases.Add(phase);
        }
    }

    private void TakeSurvey()
    {
        var (anchors, bounds) = (_world.Anchors.Count, new Bounds(_world.Scenario, _world.Catalog));
        var (ceiling, analytic) = (0.0, 0.0);
        (_bestCaches, _favourites) = (new int[anchors][], new int[anchors][]);
        for (var anchor = 0; anchor < anchors; anchor++)
        {
            var demand = _world.Workload.TruthAt(anchor);
            _bestCaches[anchor] = bounds.BestCache(demand);
            _favourites[anchor] = [.. demand.RankedBy(item => demand.Shares[item]).Take(AlignedRanks)];
            if (_world.Workload.FollowsLaw)
            {
                ceiling += bounds.BlindCeiling(demand) / anchors;
                analytic += bounds.Analytic(demand) / anchors;
            }
        }

        _surveys.Add(new Survey(_world.Agenda.Now, ceiling, analytic));
    }

    private double? MeanSimilarity() => _world.Anchors.Where(host => _bestCaches[host.Slot].Length > 0).Average(host =>
        host.Anchor?.Cache is { } cache
            ? Sequences.JaroWinkler([.. cache.Current.ToArray().OrderByDescending(cache.ScoreOf)], _bestCaches[host.Slot])
            : (double?)null);

    private double? TimeAverage(Func<Survey, double> figureOf)
    {
        var end = _world.Scenario.Duration;
        var ends = _surveys.Skip(1).Select(survey => survey.From).Append(end);
        return _world.Workload.FollowsLaw
            ? _surveys.Zip(ends, (survey, to) => figureOf(survey) * ((to - survey.From) / end)).Sum()
            : null;
    }

    private sealed record Survey(TimeSpan From, double BlindCeiling, double Analytic);
}
