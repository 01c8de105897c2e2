using Microsoft.Extensions.Time.Testing;
using UavAgent.Core;
using UavAgent.Core.Fleet;
using UavAgent.Core.Library;
using UavAgent.Mavlink.Vehicle;
using UavAgent.Operations;
using UavAgent.Web;

namespace UavAgent.Tests.Operations;

public sealed class JournalTests : IDisposable
{
    private const long Size = 160_000;

    private readonly TempFolder _data = new();
    private readonly FakeTimeProvider _time = new();

    public void Dispose() => _data.Dispose();

    [Fact]
    public void Write_FarMoreThanItsSize_KeepsTheNewestWithinIt()
    {
        var journal = Open("one");
        for (var request = 1; request <= 10_000; request++)
        {
            Hit(journal, $"{request}");
            if (request % 250 == 0)
            {
                journal.Write();
                Assert.InRange(JournalFiles.List(_data["journal"]).Sum(file => file.Length), 1, Size);
            }
        }

        var kept = Items(Assert.Single(Read().Runs())).ConvertAll(int.Parse);

        Assert.InRange(kept.Count, 1500, 3000);
        Assert.Equal(Enumerable.Range(10_001 - kept.Count, kept.Count), kept);
    }

    [Fact]
    public void Write_AfterAPowerCutAtAnyByte_LosesOnlyTheTornLine()
    {
        var first = Open("one");
        Hit(first, "whole");
        first.Write();
        var file = JournalFiles.List(_data["journal"]).Single();
        var whole = (int)file.Length;
        Hit(first, "torn");
        first.Write();
        var bytes = File.ReadAllBytes(file.FullName);
        for (var cut = whole + 1; cut < bytes.Length - 1; cut++)
        {
            File.WriteAllBytes(file.FullName, [.. bytes[..cut], .. new byte[cut % 3]]);

            var second = Open("two");
            Hit(second, "next");
            second.Write();

            var reader = Read();
            Assert.Equal(["whole", "next"], reader.Runs().Select(run => Assert.Single(Items(run))));
            Assert.Equal(1, reader.SkippedLines);
        }
    }

    [Fact]
    public void Write_DiskCannotBeWritten_CountsTheLossAndNotesItOnceItCan()
    {
        _data.Write("journal", "A file is in the folder's place.");
        var journal = Open("one");
        Hit(journal, "lost");
        journal.Write();
        Assert.Equal((new JournalStatus(0, 1), true), (journal.Status, journal.Problem is not null));

        File.Delete(_data["journal"]);
        Hit(journal, "kept");
        journal.Write();

        var run = Assert.Single(Read().Runs());
        Assert.Equal((new JournalStatus(1, 1), null), (journal.Status, journal.Problem));
        Assert.Equal((1, "kept"), (run.Entries.OfType<GapEntry>().Single().Dropped, Items(run).Single()));
    }

    [Fact]
    public void Add_WhileNothingIsWritten_DropsWhatTheQueueCannotHold()
    {
        var journal = Open("one");

        Parallel.For(0, Journal.MaxQueued + 5, _ => Hit(journal, "busy"));
        journal.Write();

        Assert.Equal(new JournalStatus(Journal.MaxQueued, 5), journal.Status);
    }

    [Fact]
    public void Record_VehicleHoversThenMovesAndGpsTimeArrives_NotesOnlyTheChanges()
    {
        var journal = Open("one");
        var state = new VehicleState { Position = new VehiclePosition(1, 2, 50, 30, null, 0) };
        var recorder = new FlightRecorder(journal, () => state, _time);
        for (var beat = 0; beat < 5; beat++)
        {
            recorder.Record();
            _time.Advance(TimeSpan.FromSeconds(2));
        }

        state =
            new VehicleState { Position = state.Position with { Latitude = 1.0001 }, UtcNow = _time.GetUtcNow().AddYears(26) };
        recorder.Record();
        journal.Write();

        var entries = Assert.Single(Read().Runs()).Entries;
        Assert.Equal([(0, 1), (10_000, 1.0001)], entries.OfType<PositionEntry>().Select(at => (at.Milliseconds, at.Latitude)));
        Assert.Equal([null, state.UtcNow], entries.OfType<ClockEntry>().Select(clock => clock.Gps));
    }

    private static void Hit(Journal journal, string id) => journal.Requested(new CatalogItem(id, default, 1), TimeSpan.Zero);

    private static List<string> Items(NodeRun run) => [.. run.Entries.OfType<RequestEntry>().Select(request => request.Item)];

    private Journal Open(string run) => new(
        new JournalFiles(_data["journal"], Size, new RunEntry(1, run, "a", NodeRole.Anchor, "lru", Capacity.Items(1), ["a"], 0)),
        _time);

    private JournalReader Read()
    {
        var reader = new JournalReader();
        reader.Read(_data.Path);
        return reader;
    }
}
