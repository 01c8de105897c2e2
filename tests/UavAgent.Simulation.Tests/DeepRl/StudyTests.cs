using UavAgent.Policies.DeepRl;
using UavAgent.Policies.DeepRl.Replay;
using UavAgent.Simulation.DeepRl;

namespace UavAgent.Simulation.Tests.DeepRl;

public sealed class StudyTests : IDisposable
{
    private static readonly DeepRlTuning Tuning = new(ReplayKind.Qier) { Window = 1, Batch = 32, EpsilonDecay = 0.985 };

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Agent_OnHeldOutPeriods_BeatsItsUntrainedSelfAndRandomPlacement()
    {
        var (setup, demand) = (new Setup(Uavs: 4, Items: 24, Capacity: 5, TransferLimit: 2),
            new StudyDemand(UserTrace.Read(Requests()), 4, 24, 100));
        var trial = new Trial(setup, demand, demand.Forecast(Tuning, seed: 1), seed: 1, CancellationToken.None);

        var trained = trial.Agent(Tuning, episodes: 300);

        Assert.All([trial.Agent(Tuning, episodes: 0), trial.AtRandom()], rival =>
        {
            Assert.True(trained.HitRatio > rival.HitRatio + 0.1);
            Assert.True(trained.Cost < rival.Cost);
        });
    }

    [Fact]
    public void Demand_WhatIsHeldOut_ChangesNeitherTheItemsNorEarlierForecasts()
    {
        var trace = UserTrace.Read(Requests());
        UserRequest[] rush =
            [.. Enumerable.Range(0, 2000).Select(at => new UserRequest(UserTrace.TrainingPeriods, 1, at % 2 == 0 ? "hit" : "0"))];
        var (plain, rushed) = (new StudyDemand(trace, 2, 10, 100),
            new StudyDemand(trace with { Requests = [.. trace.Requests, .. rush] }, 2, 10, 100));

        var (before, after) = (plain.Forecast(Tuning, seed: 1), rushed.Forecast(Tuning, seed: 1));

        Assert.Equal(plain.HeldOutRequests + 1000, rushed.HeldOutRequests);
        Assert.Equal(before[..(UserTrace.TrainingPeriods + 1)], after[..(UserTrace.TrainingPeriods + 1)]);
        Assert.NotEqual(before[UserTrace.TrainingPeriods + 1], after[UserTrace.TrainingPeriods + 1]);
    }

    [Fact]
    public void ToTrace_HeldOutHours_HoldTheHeldOutRequests()
    {
        var demand = new StudyDemand(UserTrace.Read(Requests()), 4, 24, 100);

        Assert.Equal(demand.HeldOutRequests, demand.ToTrace().Rows.Count(row => row.Seconds >= UserTrace.TrainingPeriods * 3600));
    }

    [Fact]
    public void Run_OneSweep_ReportsEveryTableAndEveryRun()
    {
        var options = new StudyOptions(Requests()) { Seeds = 2, Episodes = 10, Sweeps = ["transfers"] };
        options = options with { Assignments = ["tuning.deepRl.window=1"] };
        var (study, csv) = (new Study(options), _folder.Write("runs.csv", ""));
        using var text = new StringWriter();

        var report = new StudyReport(study.Run(threads: 2));
        report.Write(text);
        report.WriteCsv(csv);

        Assert.Matches(@"\| LSTM +\| \d\.\d{4} ±\d", text.ToString());
        Assert.Matches(@"Fig\. 10: Hit ratio, real, by transfers\n\n.*\n.*\n\| hddqn-qier +(\| [01]\.\d{3} ±\d+\.\d{3} +){3}\|",
            text.ToString());
        Assert.Matches(@"\| hddqn-fifo, learning rate 0\.5 +\| [^|]+\*", text.ToString());
        Assert.Matches(@"\| fedmab-plus +\| [01]\.\d{3} ±", text.ToString());
        Assert.Matches(@"\| Hit ratio, real +\| hddqn-fifo +\| \+19\.8% +\| -?\d+\.\d ±", text.ToString());
        Assert.Equal(study.RunCount + 1, File.ReadAllLines(csv).Length);
    }

    [Theory]
    [InlineData("time,content\n1,a", "user")]
    [InlineData("time,content,user\n1,a,1\nsoon,a,1", "line 3")]
    [InlineData("time,content,user\n1,a,1\n1,b,2", "no past to train on")]
    [InlineData("time,content,user\n1,a,ann\n900,b,bo", "nothing to test on")]
    public void New_ABadFile_IsRefusedWithTheCause(string file, string cause) =>
        Assert.Contains(cause, Simulate.Refusal(() => new Study(new StudyOptions(_folder.Write("bad.csv", file)))));

    [Fact]
    public void New_ABadOption_IsRefusedWithTheRemedy()
    {
        Assert.Contains("capacity", Simulate.Refusal(() => new Study(new StudyOptions(Requests()) { Sweeps = ["capcity"] })));
        Assert.Contains("discount",
            Simulate.Refusal(() => new Study(new StudyOptions(Requests()) { Assignments = ["tuning.deepRl.discount=2"] })));
    }

    private string Requests()
    {
        var random = new Random(1);
        var rows =
            Enumerable.Range(0, 3000).Select(time => $"{time},{(int)(30 * Math.Pow(random.NextDouble(), 3))},{random.Next(40)}");
        return _folder.Write("requests.csv", string.Join('\n', rows.Prepend("time,content,user")));
    }
}
