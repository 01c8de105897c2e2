using UavAgent.Simulation.Experiments;
using UavAgent.Simulation.Scenarios;

namespace UavAgent.Simulation.Tests.Scenarios;

public sealed class ScenarioReaderTests
{
    public static TheoryData<string> BuiltIn => [.. ScenarioFile.BuiltInNames];

    [Theory]
    [MemberData(nameof(BuiltIn))]
    public void Find_BuiltInScenario_Runs(string name) =>
        Assert.InRange(
            new Experiment(Simulate.Options(name, "hours=0.1")).Variants[^1].Run("lru", 1).Ledger.Total.Requests, 100, 10_000);

    [Fact]
    public void Find_PapersScenarios_AreThoseOfTheSharedFolder() => Assert.All(
        Directory.GetFiles(Needs.SharedFile("scenarios")),
        path => Assert.Equal(File.ReadAllText(path), ScenarioFile.Find(Path.GetFileNameWithoutExtension(path)).Text));

    [Fact]
    public void Find_Misspelt_SuggestsTheNearest() =>
        Assert.Contains("Did you mean \"topk-paper\"?", Simulate.Refusal(() => ScenarioFile.Find("topk-papr")));

    [Theory]
    [InlineData(""" "hours": 0 """, "hours: found \"0\"")]
    [InlineData(""" "format": 2 """, "format: found \"2\"")]
    [InlineData(""" "anchors": { "capcity": 5 } """, "anchors.capcity: there is no such setting. Did you mean \"capacity\"?")]
    [InlineData(""" "tuning": { "lamda": 1 } """, "tuning.lamda: there is no such setting")]
    [InlineData(""" "contents": { "count": 1e9 } """, "contents.count: found \"1e9\"")]
    [InlineData(""" "ferries": { "count": 3, "groupSize": 2 } """, "ferries.groupSize: 3 ferries do not make groups of 2")]
    [InlineData(""" "ferries": { "earlyContactSeconds": 301 } """, "ferries.earlyContactSeconds: contact cannot begin")]
    [InlineData(""" "demand": { "shifts": [{ "atHours": 1 }] } """, "demand.shifts[0]: this shift changes nothing")]
    [InlineData(""" "demand": { "shifts": [{ "zipf": 1 }] } """, "demand.shifts[0].atHours: this setting is required")]
    [InlineData(""" "faults": [{ "kind": "ferryLost", "ferry": 8, "atHours": 1 }] """, "faults[0].ferry: there is no ferry 8")]
    [InlineData(
        """ "faults": [{ "kind": "ferryLost", "anchor": 1, "atHours": 1 }] """,
        "faults[0].anchor: there is no such setting")]
    [InlineData(
        """ "anchors": { "count": 100 }, "contents": { "count": 500000 } """,
        "anchors.count: this makes 50,000,000 anchors times")]
    [InlineData(""" "demand": { "requestsPerSecond": 1e5 } """, "demand.requestsPerSecond: this makes 34,560,000,000 requests")]
    [InlineData(""" "demand": { "shifts": [{ "everyHours": 0.001, "zipf": 1 }] } """, "demand.shifts: this makes 23,999 shifts")]
    [InlineData(
        """ "demand": { "newItems": { "everyHours": 1, "count": 100000 } } """,
        "demand.newItems: this makes 2,302,000 items")]
    public void Read_BadSetting_NamesItsLineAndCause(string setting, string message) =>
        Assert.Contains($"test.json line 2: {message}", Simulate.Refusal(() => Simulate.Scenario($"{{\n{setting}\n}}")));

    [Theory]
    [InlineData("ferries.count", "lacks a value")]
    [InlineData("ferries.count=2,", "lacks a value")]
    [InlineData("ferries.count=2,many", "--set: ferries.count: found \"many\"")]
    public void Read_BadAssignment_SaysWhy(string set, string message) =>
        Assert.Contains(message, Simulate.Refusal(() => Simulate.Scenario("{}", set)));
}
