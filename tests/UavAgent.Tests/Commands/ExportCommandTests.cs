using System.CommandLine;
using System.Text.Json.Nodes;
using UavAgent.Commands;
using UavAgent.Core;
using UavAgent.Core.Anchor;
using UavAgent.Core.Fleet;
using UavAgent.Input;
using UavAgent.Operations;
using UavAgent.Simulation.Demand;
using UavAgent.Simulation.Scenarios;

namespace UavAgent.Tests.Commands;

public sealed class ExportCommandTests : IDisposable
{
    private static readonly DateTimeOffset Noon = new(2026, 6, 1, 12, 0, 0, TimeSpan.Zero);

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Export_IdsThatLookLikeFormulas_AreGuardedAndReachTheSimulatorWhole()
    {
        string[] ids = ["=1+1", "+sum", "-x", "@a", "'=quoted", "=\"007\"", "a,b;\"c\"", "007", "7", "خريطة.pdf"];
        Journal("a", "one", [.. ids.Append("7 ").Select((id, second) => At(second, new RequestEntry(id, 5, 60)))]);

        Export("nodes");

        Assert.Equal([.. ids, "7%20"], Trace.Read(_folder["out/trace.csv"]).Contents.Select(content => content.Id));
        Assert.All(["requests.csv", "trace.csv"], file => Assert.DoesNotMatch("(?m)(^|,)\"?[=+@-]", Text(file)));
    }

    [Fact]
    public void Export_RequestEndsAfterARestartOrNotAtAll_IsListedOnceAtTheTimeItWasMade()
    {
        Journal("a", "one",
            At(1, new RequestEntry("map", 5, 60, Request: 1)), At(2, new RequestEntry("film", 9, 600, Request: 2)));
        Journal("a", "two",
            At(30, new OutcomeEntry(1, Source.Ferry, 29, Available: true)), At(31, new RequestEntry("map", 5, 0)));

        Export("nodes", "nodes/a/data", "nodes/a/data/journal");

        Assert.Equal(
            [
                "2026-06-01T12:00:01Z,a,map,5,60,ferry,29,true,",
                "2026-06-01T12:00:02Z,a,film,9,600,,,,",
                "2026-06-01T12:00:31Z,a,map,5,0,cache,0,true,",
            ],
            File.ReadLines(_folder["out/requests.csv"]).Skip(1));
    }

    [Fact]
    public void Export_FerryFlewALoop_GivesTheScenarioItsFleetAndTiming()
    {
        Journal("a", "one", [.. Link("b", 0, 4), At(5, new RequestEntry("map", 5, 60))]);
        Journal("f", "two", [.. Link("b", 0, 40), .. Link("b", 45, 100), .. Link("a", 130, 230), .. Link("b", 260, 360)]);

        Export("nodes");

        var scenario = ScenarioReader.Read(Settings.Load(_folder["out/scenario.json"]).Root);
        var (anchors, ferries) = (scenario.Anchors, scenario.Ferries);
        Assert.Equal((2, Capacity.Bytes(1234), 2), (anchors.Count, anchors.Capacity, anchors.ClusterSize));
        Assert.Equal((1, Capacity.Items(3), 100, 30),
            (ferries.Count, ferries.Capacity, ferries.Hover.TotalSeconds, ferries.Transit.TotalSeconds));
        Assert.Equal([1], Trace.Read(_folder["out/trace.csv"]).PlacesOn(2));

        static JournalEntry[] Link(string anchor, int from, int to) =>
            [At(from, new ContactEntry(anchor, NodeRole.Anchor)), At(to, new PartingEntry(anchor, 1, 2))];
    }

    [Fact]
    public void Export_FixWasLostForAWhile_CutsTheTrackThere()
    {
        Journal("f", "one",
            At(0, new PositionEntry(1, 20, 5)), At(2, new PositionEntry(2, 20, 5)), At(500, new PositionEntry(3, 21, 5)));

        Export("nodes");

        Assert.Equal(
            ["""{"type":"LineString","coordinates":[[20,1],[20,2]]}""", """{"type":"Point","coordinates":[21,3]}"""],
            JsonNode.Parse(Text("tracks.geojson"))["features"].AsArray().Select(feature => feature["geometry"].ToJsonString()));
    }

    [Theory]
    [InlineData("absent", "is not a folder")]
    [InlineData("empty", "holds no journal")]
    [InlineData("garbled", "no line")]
    [InlineData("newer", "newer release")]
    public void Export_NothingItCanRead_IsBadInputAndWritesNothing(string data, string cause)
    {
        _folder.Write("empty/notes.txt", "");
        _folder.Write("garbled/journal/000001.jsonl", "null\n{}\n[1]\n{\"kind\":\"run\"}\n\0\0");
        _folder.Write("newer/journal/000001.jsonl", """{"kind":"run","format":2}""");

        Assert.Contains(cause, Assert.Throws<BadInputException>(() => Export(data)).Problems[0]);
        Assert.False(Directory.Exists(_folder["out"]));
    }

    private static JournalEntry At(int second, JournalEntry entry) => entry with { Milliseconds = 1000 * second };

    private string Text(string file) => File.ReadAllText(_folder[$"out/{file}"]);

    private void Journal(string node, string run, params JournalEntry[] entries)
    {
        var (role, capacity) = node == "f" ? (NodeRole.Ferry, Capacity.Items(3)) : (NodeRole.Anchor, Capacity.Bytes(1234));
        var header = new RunEntry(1, run, node, role, "lru", capacity, ["b", "a"], 1);
        new JournalFiles(_folder[$"nodes/{node}/data/journal"], 1_000_000, header)
            .Append([new ClockEntry(Noon), .. entries], 0);
    }

    private void Export(params string[] data) => ExportCommand.Create()
        .Parse([.. data.SelectMany(folder => (string[])["--data", _folder[folder]]), "--out", _folder["out"]])
        .Invoke(new() { Output = TextWriter.Null, Error = TextWriter.Null, EnableDefaultExceptionHandler = false });
}
