using UavAgent.Core;
using UavAgent.Core.Caching;
using UavAgent.Core.Contacts;
using UavAgent.Core.Library;
using UavAgent.Core.Serialization;
using UavAgent.Policies.DeepRl;
using UavAgent.Policies.DeepRl.Replay;
using UavAgent.Policies.Tests.Support;

namespace UavAgent.Policies.Tests.DeepRl;

/// <summary>
/// One anchor of four items, whose community asks for items 3, 6, 9 and 12, and at the very start for the rest of 20.
/// </summary>
public sealed class DeepRlPolicyTests
{
    private static readonly int[] Popular = [3, 6, 9, 12];

    private static readonly DeepRlTuning Quick = new(ReplayKind.Qier)
    {
        Window = 2,
        TransferLimit = 2,
        EpisodesPerPeriod = 30,
        WarmUpEpisodes = 150,
        EpsilonDecay = 0.99,
        Batch = 32,
    };

    private FakeAnchor _anchor = new(items: 20, capacity: 4);
    private long _epochs;

    [Fact]
    public void Periods_FromColdToTrained_PlaceByPopularityAndThenByTheAgent()
    {
        var policy = new DeepRlPolicy(_anchor, Quick);

        Live(policy, periods: 2);
        Assert.Equal((PlanSource.WarmingUp, 2), (policy.Source, _anchor.Holdings.Count));

        Live(policy, periods: 10);
        Assert.Equal(PlanSource.Agent, policy.Source);
        Assert.Equal(Popular, _anchor.Holdings.ToArray());
        Assert.Equal("placed by the cluster's agent", policy.Explain(3));
    }

    [Fact]
    public void Periods_NetworkDiverges_PlaceByObservedPopularityAndStartTrainingAgain()
    {
        var policy = new DeepRlPolicy(_anchor, Quick with { LearningRate = 1, WarmUpEpisodes = 0 });

        Live(policy, periods: 4);

        Assert.Equal((PlanSource.Diverged, 0), (policy.Source, policy.Episodes));
        Assert.Equal(Popular, _anchor.Holdings.ToArray());
        Assert.Contains("diverged", policy.Explain(3));
    }

    [Fact]
    public void Periods_AgentChoosesBlindly_IsOverruled()
    {
        var policy = new DeepRlPolicy(_anchor, Quick with { EpisodesPerPeriod = 0, WarmUpEpisodes = 0 });

        Live(policy, periods: 5);

        Assert.Equal(PlanSource.Overruled, policy.Source);
        Assert.Equal(Popular, _anchor.Holdings.ToArray());
    }

    [Fact]
    public void Restore_UnderAnotherCatalog_GoesOnWithTheSameWeights()
    {
        var before = new DeepRlPolicy(_anchor, Quick);
        Live(before, periods: 12);
        var saved = Saved(before);

        // With no further training and an empty cache, only the saved weights can find the popular items.
        _anchor = new FakeAnchor(Given.Library(_anchor.Catalog.Items.Reverse().Append(Given.Item("new"))), Capacity.Items(4));
        var after = Restored(saved, Quick with { EpisodesPerPeriod = 0 });
        Live(after, periods: 4);

        Assert.Equal((PlanSource.Agent, 330), (after.Source, after.Episodes));
        Assert.Equal(Popular, _anchor.Holdings.ToArray().Select(item => 19 - item).Order());
    }

    [Fact]
    public void Inherit_OnAReplacement_RanksAsItsPredecessorDid()
    {
        var (before, replacement) = (new DeepRlPolicy(_anchor, Quick), new DeepRlPolicy(_anchor, Quick));
        Live(before, periods: 2);

        replacement.Inherit(before.ShareModel());

        Assert.Equal(Popular, Enumerable.Range(0, 20).OrderByDescending(replacement.Score).Take(4));
    }

    [Fact]
    public void Save_JustAfterRestore_WritesTheSameBytes()
    {
        var policy = new DeepRlPolicy(_anchor, Quick);
        Live(policy, periods: 3);

        Assert.Equal(Saved(policy), Saved(Restored(Saved(policy), Quick)));
    }

    [Fact]
    public void Restore_WithAnotherNumberOfCandidates_KeepsPopularityAndTrainsAnew()
    {
        var before = new DeepRlPolicy(_anchor, Quick);
        Live(before, periods: 3);

        var after = Restored(Saved(before), Quick with { Candidates = 10, Window = 3 });

        Assert.Equal((0, before.Score(5)), (after.Episodes, after.Score(5)));
        Live(after, periods: 2);
        Assert.Equal(Popular, _anchor.Holdings.ToArray());
    }

    [Fact]
    public void Restore_AWeightIsNotANumber_IsRefused()
    {
        var policy = new DeepRlPolicy(_anchor, Quick);
        Live(policy, periods: 2);
        var saved = Saved(policy);

        saved.AsSpan(100, 8).Fill(0xFF);

        Assert.Throws<InvalidDataException>(() => Restored(saved, Quick));
    }

    [Fact]
    public void Epochs_WhileJobsWait_DoNoTrainingThemselvesAndStartNoMore()
    {
        var scheduler = UseHeldScheduler();
        var policy = new DeepRlPolicy(_anchor, Quick);
        Live(policy, periods: 1);
        InlineScheduler.Instance.Start(scheduler.Jobs[0]);

        Live(policy, periods: 5);

        // One forecast and one plan wait. Meanwhile the anchor ranks by what it sees, and can be saved.
        Assert.Equal(2, scheduler.Jobs.Count(job => !job.IsOver));
        Assert.Equal((null, 0), (policy.Source, policy.Episodes));
        Assert.True(Restored(Saved(policy), Quick).Score(3) > policy.Score(4));

        scheduler.Jobs.ForEach(InlineScheduler.Instance.Start);
        Live(policy, periods: 1);
        Assert.Equal((PlanSource.WarmingUp, 30), (policy.Source, policy.Episodes));
    }

    [Fact]
    public void Epochs_JobsAreAbandoned_TryAgainNextPeriod()
    {
        var scheduler = UseHeldScheduler();
        var policy = new DeepRlPolicy(_anchor, Quick);
        for (var period = 0; period < 3; period++)
        {
            Live(policy, periods: 1);
            scheduler.Jobs.ForEach(job => job.Abandon());
        }

        Assert.Null(policy.Source);
        Live(policy, periods: 1);
        scheduler.Jobs.ForEach(InlineScheduler.Instance.Start);
        Live(policy, periods: 1);
        Assert.Equal(PlanSource.WarmingUp, policy.Source);
    }

    [Fact]
    public void Periods_WithoutRequests_TrainNothingAndLetThePlanLapse()
    {
        var policy = new DeepRlPolicy(_anchor, Quick);
        Live(policy, periods: 1);

        Live(policy, periods: 8, asked: 0);

        Assert.Equal((null, 30), (policy.Source, policy.Episodes));
    }

    [Fact]
    public void Periods_OnALargeLibrary_ShareAndSaveOnlyTheCandidatesNetworks()
    {
        _anchor = new FakeAnchor(items: 20_000, capacity: 4);
        var policy = new DeepRlPolicy(_anchor, Quick with { Candidates = 16, EpisodesPerPeriod = 1 });

        Live(policy, periods: 3, asked: 20_000);

        Assert.Equal(16, policy.ShareModel().Items.Length);
        Assert.Equal(Popular, _anchor.Holdings.ToArray());
        Assert.InRange(Saved(policy).Length, 0, (20_000 * 16) + 100_000);
    }

    [Fact]
    public void Model_EveryPatternOfEightHolders_SurvivesTheLink()
    {
        var (catalog, demand) = (Given.Library(256), new ItemDemand(7, 100, 12, 0.5f));
        var holdings = Enumerable.Range(0, 8).ToDictionary(
            member => DeepRlModel.TagOf($"anchor-{member}"), member =>
                Enumerable.Range(0, 256).Where(item => ((item >> member) & 1) == 1).ToArray());
        var table =
            new DeepRlModel(Capacity.Bytes(2_000_000_001), [demand], new ClusterPlan(5, PlanSource.Diverged, holdings)).ToTable();
        var sent =
            new Reports([new AgedReport(new AnchorReport("a", 1, 1, new ItemSet(256), [], default, table, null), default)]);

        var model =
            DeepRlModel.From(((Reports)MessageCodec.Decode(MessageCodec.Encode(sent, catalog), catalog)).Newer[0].Report.Model);

        Assert.Equal((Capacity.Bytes(2_000_000_001), demand), (model.Room, model.Demand[0]));
        Assert.Equal((5, PlanSource.Diverged), (model.Plan.Number, model.Plan.Source));
        Assert.All(holdings, member => Assert.Equal(member.Value, model.Plan.ItemsByMember[member.Key].Order()));
    }

    [Fact]
    public void Candidates_ANewcomer_TakesAColumnOnlyWhenClearlyAhead()
    {
        var candidates = new CandidateSet(Quick with { Candidates = 2 }, libraryItems: 9);
        candidates.Update([(1, 10), (2, 5)]);

        Assert.Empty(candidates.Update([(1, 5), (2, 10), (3, 6)]));
        Assert.Equal([0], candidates.Update([(1, 5), (2, 10), (3, 7)]));
        Assert.Equal([3, 2], candidates.Items);
    }

    private HeldScheduler UseHeldScheduler()
    {
        var scheduler = new HeldScheduler();
        _anchor = new FakeAnchor(items: 20, capacity: 4) { Settings = _anchor.Settings with { Background = scheduler } };
        return scheduler;
    }

    /// <summary>Plays the anchor's part: requests, epochs, and fetching what the policy asks for.</summary>
    private void Live(DeepRlPolicy policy, int periods, int asked = 20)
    {
        for (var epoch = 0; epoch < periods * DeepRlPolicy.EpochsPerPeriod; epoch++)
        {
            var rarely = _epochs == 0 ? 1 : 0;
            foreach (var name in Enumerable.Range(0, asked)
                .SelectMany(name => Enumerable.Repeat($"{name}", Popular.Contains(name) ? 10 : rarely)))
            {
                policy.OnRequest(_anchor.Catalog.IndexOf(name), TimeSpan.Zero);
            }

            policy.OnEpoch(new Epoch(++_epochs, FerryPresent: false, default));
            Assert.InRange(policy.Prefetch.Count, 0, Quick.TransferLimit);
            foreach (var item in _anchor.Holding([.. policy.Prefetch]).Holdings.ToArray().OrderByDescending(policy.Score).Skip(4))
            {
                _anchor.Holdings.Remove(item);
            }
        }
    }

    private byte[] Saved(DeepRlPolicy policy)
    {
        using var writer = new ItemWriter(_anchor.Catalog, ItemNaming.ByKey);
        policy.Save(writer);
        return writer.ToArray();
    }

    private DeepRlPolicy Restored(byte[] saved, DeepRlTuning tuning) =>
        ItemReader.Read(saved, _anchor.Catalog, ItemNaming.ByKey, reader =>
    {
        var policy = new DeepRlPolicy(_anchor, tuning);
        policy.Restore(reader);
        return policy;
    });

    private sealed class HeldScheduler : IWorkScheduler
    {
        public List<BackgroundJob> Jobs { get; } = [];

        public void Start(BackgroundJob job) => Jobs.Add(job);
    }
}
