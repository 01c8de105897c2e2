using UavAgent.Core;
using UavAgent.Core.Anchor;
using UavAgent.Core.Caching;
using UavAgent.Core.Contacts;
using UavAgent.Core.Library;
using UavAgent.Core.Serialization;
using UavAgent.Policies.Tests.Support;

namespace UavAgent.Policies.Tests;

/// <summary>What every registered policy must do, whatever its idea.</summary>
public sealed class PolicyContractTests
{
    private const int Items = 60;

    private static readonly Catalog Sized =
        Given.Library(Enumerable.Range(0, Items).Select(item => Given.Item($"{item}", item * 37 % 400)));

    public static TheoryData<string> Policies => [.. PolicyRegistry.Names];

    public static TheoryData<string> Learners => ["topk-mab", "fedmab", "fedmab-plus"];

    [Theory]
    [MemberData(nameof(Policies))]
    public void Fleet_WithSizedItems_ServesEveryRequestAndUsesItsCaches(string policy)
    {
        var fleet = Flown(policy);
        fleet.Pass(100);

        Assert.Equal(8 * 3 * 30, fleet.Outcomes.Count(outcome => outcome.Source != Source.Unserved));
        Assert.Contains(fleet.Outcomes, outcome => outcome.Source == Source.Cache);
        Assert.All(fleet.Anchors, anchor => Assert.InRange(anchor.Cache.Bytes, 1, 2000));
        Assert.All(fleet["a"].Holdings.ToArray(), item => Assert.NotEmpty(fleet["a"].Policy.Explain(item)));
    }

    [Theory]
    [MemberData(nameof(Policies))]
    public void Score_OfACachedItem_NeverChangesBehindTheAnchorsBack(string policy)
    {
        var (fleet, random) = (Fleet(policy), new Random(5));

        fleet.Fly(6, () =>
        {
            Ask(fleet, random);
            Assert.All(fleet.Anchors, anchor =>
                Assert.All(
                    anchor.Holdings.ToArray(), item => Assert.Equal(anchor.Policy.Score(item), anchor.Cache.ScoreOf(item))));
        });
    }

    [Theory]
    [MemberData(nameof(Policies))]
    public void Fleet_WithTheSameSeed_DoesTheSame(string policy) => Assert.Equal(Flown(policy).Outcomes, Flown(policy).Outcomes);

    [Theory]
    [MemberData(nameof(Policies))]
    public void Restore_UnderAChangedCatalog_KeepsEachItemsScore(string policy)
    {
        var before = new SmallFleet(Configure(policy), Sized, Capacity.Bytes(2000), Capacity.Bytes(600), anchors: 1);
        var random = new Random(3);
        before.Fly(5, () => Ask(before, random));
        before.Pass(before["a"].Settings.LongestEpoch.TotalSeconds);

        // The last item, which nobody asks for, is withdrawn. One is added, and every index changes.
        var changed = Given.Library(Sized.Items.SkipLast(1).Reverse().Append(Given.Item("new")), version: 2);
        var after = new SmallFleet(Configure(policy), changed, Capacity.Bytes(2000), Capacity.Bytes(600), anchors: 1)["a"].Policy;
        Restore(after, changed, Saved(before["a"].Policy));

        Assert.All(before["a"].Holdings.ToArray().Where(item => item != Items - 1), item =>
            Assert.Equal(before["a"].Policy.Score(item), after.Score(changed.IndexOf($"{item}")), tolerance: 1e-5));
    }

    [Theory]
    [MemberData(nameof(Policies))]
    public void Restore_FromDamagedBytes_RefusesThemOrStillWorks(string policy)
    {
        var (saved, random) = (Saved(Flown(policy, loops: 2)["a"].Policy), new Random(7));
        for (var attempt = 0; attempt < 100; attempt++)
        {
            var damaged = saved.ToArray();
            damaged[random.Next(damaged.Length)] ^= (byte)(1 << random.Next(8));
            var anchor = new FakeAnchor(Sized, Capacity.Bytes(2000)).Holding(1, 2, 3);
            var restored = Configure(policy).Create(anchor);
            if (Record.Exception(() => Restore(restored, Sized, damaged)) is { } error)
            {
                Assert.IsType<InvalidDataException>(error);
            }
            else
            {
                AssertWorks(restored, anchor);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Policies))]
    public void OnEpoch_WithAbsurdPeerTables_KeepsWorking(string policy)
    {
        var honest = Flown(policy, loops: 2)["b"].Policy.ShareModel() ?? new ModelTable("other", [1, 2], [[1, 2]], [3]);
        var anchor = new FakeAnchor(Sized, Capacity.Bytes(2000)).WithRegularFerries().Holding(1, 2, 3);
        var learner = Configure(policy).Create(anchor);
        foreach (var value in (float[])[ModelTable.MaxMagnitude, -ModelTable.MaxMagnitude, 0, float.Epsilon])
        {
            var absurd = honest with
            {
                Columns = [.. honest.Columns.Select(column => Array.ConvertAll(column, _ => value))],
                Scalars = Array.ConvertAll(honest.Scalars, _ => (double)value),
            };
            ModelTable[] tables =
                [absurd, absurd with { Items = [], Columns = [.. honest.Columns.Select(_ => Array.Empty<float>())] },
                    absurd with { Scalars = [] }];
            foreach (var table in tables)
            {
                anchor.Hear("b", table, holdings: [2], wants: [new Want(1, int.MaxValue, TimeSpan.FromDays(36_500))]);
                anchor.Hear("c", honest);
                learner.Inherit(table);
                AssertWorks(learner, anchor);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Policies))]
    public void Fleet_WithNoItemsOrNoRoom_Flies(string policy)
    {
        var (empty, full) = (
            new SmallFleet(Configure(policy), Catalog.Empty, Capacity.Items(5), Capacity.Items(5)),
            new SmallFleet(Configure(policy), Sized, Capacity.Items(0), Capacity.Items(0)));

        empty.Fly(4);
        full.Fly(4, () => full.Request("a", 1));

        Assert.Equal(4, empty["a"].Policy.EpochLength is null ? empty["a"].Tally.Epochs : empty["a"].Contacts);
        Assert.Equal(12, full["a"].Tally.ServedBy(Source.Uplink));
    }

    [Theory]
    [MemberData(nameof(Learners))]
    public void Contact_WithAHundredThousandItems_StaysNearAHundredKilobytes(string policy)
    {
        var fleet =
            new SmallFleet(Given.Policy(policy), Given.Library(100_000), Capacity.Items(300), Capacity.Items(50), anchors: 4);
        foreach (var anchor in fleet.Anchors)
        {
            for (var item = 0; item < 100_000; item += 3)
            {
                anchor.Policy.OnRequest(item, TimeSpan.Zero);
            }
        }

        fleet.Fly(1);

        Assert.Equal(3, fleet["d"].Reports.Postings.Count(posting => posting.Report.Model.Items.Length > 2000));
        Assert.InRange(fleet.ContactBytes, 0, 100_000);
    }

    [Theory]
    [InlineData("fedmab")]
    [InlineData("fedmab-plus")]
    public void FederationRounds_AfterFourEpochs_HaveBegunAtEveryAnchor(string policy) =>
        Assert.All(Flown(policy, loops: 4).Anchors, anchor => Assert.InRange(anchor.Policy.FederationRounds, 1, 4));

    private static PolicyFactory Configure(string policy) =>
        Given.Policy(
            policy, TuningOf(policy), Given.Forecast(("a", [.. Enumerable.Range(1, Items - 1).Select(rank => 1.0 / rank)])));

    /// <summary>An epoch of the deep RL policies is made one loop long, as the others' is.</summary>
    private static string TuningOf(string policy) =>
        policy.StartsWith("hddqn", StringComparison.Ordinal) ? """{ "deepRl": { "periodSeconds": 96, "window": 2 } }""" : "{}";

    private static SmallFleet Fleet(string policy) => new(Configure(policy), Sized, Capacity.Bytes(2000), Capacity.Bytes(600));

    private static SmallFleet Flown(string policy, int loops = 8)
    {
        var (fleet, random) = (Fleet(policy), new Random(1));
        fleet.Fly(loops, () => Ask(fleet, random));
        return fleet;
    }

    private static void Ask(SmallFleet fleet, Random random)
    {
        foreach (var anchor in fleet.Anchors.SelectMany(anchor => Enumerable.Repeat(anchor.Settings.Name, 10)))
        {
            fleet.Request(anchor, (int)((Items - 1) * Math.Pow(random.NextDouble(), 3)), tad: random.Next(3) * 30);
        }
    }

    private static byte[] Saved(CachePolicy policy)
    {
        using var writer = new ItemWriter(Sized, ItemNaming.ByKey);
        policy.Save(writer);
        return writer.ToArray();
    }

    private static void Restore(CachePolicy policy, Catalog catalog, byte[] saved) =>
        ItemReader.Read(saved, catalog, ItemNaming.ByKey, reader =>
        {
            policy.Restore(reader);
            return true;
        });

    /// <summary>It learns, plans and scores, and what it shares is still accepted by a peer.</summary>
    private static void AssertWorks(CachePolicy policy, FakeAnchor anchor)
    {
        for (var request = 0; request < 40; request++)
        {
            policy.OnRequest(request % 5, Given.Seconds(1000));
        }

        policy.OnEpoch(new Epoch(1, FerryPresent: true, default));
        anchor.Visit(policy.PlanLoad, "f", room: 2);

        Assert.DoesNotContain(double.NaN, Enumerable.Range(0, Items).Select(policy.Score));
        var report = new AnchorReport("a", 1, 1, anchor.Holdings, [], default, policy.ShareModel(), null);
        Assert.IsType<Reports>(
            MessageCodec.Decode(MessageCodec.Encode(new Reports([new AgedReport(report, default)]), Sized), Sized));
    }
}
