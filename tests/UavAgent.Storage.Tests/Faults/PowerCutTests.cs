using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;

namespace UavAgent.Storage.Tests.Faults;

public sealed class PowerCutTests
{
    private const int Steps = 14;

    [Fact]
    public void Open_AfterAPowerCutAnywhere_HoldsAllThatWasSaved()
    {
        foreach (var seed in Soak.Seeds(1))
        {
            using var folder = new TempFolder();
            var (random, disk, clock) = (new Random(seed), new PowerCutFileSystem(folder.Path), new FakeTimeProvider());
            var (done, cuts) = (0, 0);
            var failures = new List<Exception>();

            // A failure is kept for later, because the store would take an exception from its disk for damage.
            void Cut() => failures.Add(Record.Exception(() => Soak.Case($"seed {seed}, cut {++cuts}, after step {done}", () =>
            {
                using var rig = new StoreRig();
                rig.Restore(disk.CutPower(random));
                var step = Workload.AssertSurvived(rig.Store, done) + 1;
                Workload.Run(rig.Store, step);
                rig.Abandon();
                Workload.AssertSurvived(rig.Store, step);
            })));
            disk.AtRisk = () =>
            {
                if (done == 0 || random.Next(5) == 0 || disk.IsOverwriting("cache.db"))
                {
                    Cut();
                }
            };

            using (var store = NodeStore.Open(folder.Path, new() { FileSystem = disk, Clock = clock }, NullLogger.Instance))
            {
                for (; done < Steps; done++)
                {
                    Workload.Run(store, done + 1);
                    clock.Advance(NodeStore.UpkeepInterval);
                }
            }

            Assert.Null(failures.Find(failure => failure is not null));
            Assert.InRange(cuts, Steps, int.MaxValue);
        }
    }

    [Fact]
    public void Open_AfterAPowerCutToreTheFirstPageOfANewDatabase_NeedsNoRebuild()
    {
        using var rig = new StoreRig();
        rig.Restore(new Dictionary<string, byte[]> { ["store-format-1"] = [], ["cache.db"] = new byte[8192] });

        Workload.Run(rig.Store, 1);
        rig.Abandon();

        Assert.Equal(1, Workload.AssertSurvived(rig.Store, 1));
        Assert.DoesNotContain(Directory.GetFiles(rig.Folder.Path), path => path.Contains("damaged", StringComparison.Ordinal));
    }

    [Fact]
    public void Open_AfterAPowerCutInACheckpointOrACompaction_NeedsNoRebuild()
    {
        using var folder = new TempFolder();
        var (random, disk, clock) = (new Random(1), new PowerCutFileSystem(folder.Path), new FakeTimeProvider());
        using var store = NodeStore.Open(folder.Path, new() { FileSystem = disk, Clock = clock }, NullLogger.Instance);
        Workload.Run(store, 1);
        var failures = new List<Exception>();
        void Cut() => failures.Add(Record.Exception(() =>
        {
            using var rig = new StoreRig();
            rig.Restore(disk.CutPower(random).Where(file => file.Key != "state.copy").ToDictionary());
            Workload.AssertSurvived(rig.Store, 1);
            rig.Abandon();
        }));

        // Nothing syncs these commits but the checkpoints that they bring about.
        disk.AtRisk = () =>
        {
            for (var cut = 0; cut < 2 && disk.IsOverwriting("cache.db"); cut++)
            {
                Cut();
            }
        };
        Enumerable.Range(100, 330).Select(seed => store.Put(Sample.Of(60_000, seed)).Hash).ToList().ForEach(store.Bodies.Delete);
        Assert.NotEmpty(failures);
        disk.AtRisk = Cut;
        clock.Advance(NodeStore.UpkeepInterval);
        disk.AtRisk = () => { };

        Assert.InRange(store.Health.DatabaseBytes, 1, 1_000_000);
        Assert.Null(failures.Find(failure => failure is not null));
    }
}
