using UavAgent.Core;
using UavAgent.Input;
using UavAgent.Policies.Tests.Support;

namespace UavAgent.Policies.Tests;

public sealed class PolicyRegistryTests
{
    [Theory]
    [InlineData("fedmab", """{"learningRate": 2}""", "learningRate")]
    [InlineData("fedmab", """{"exploration": "gready"}""", "greedy")]
    [InlineData("lru", """{"lambda": 0.5}""", "no such setting")]
    [InlineData("vbc", "{}", "needs a forecast")]
    [InlineData("vbc", """{"forecast": "absent.csv"}""", "no such file")]
    public void Configure_WithBadTuning_SaysWhatIsWrong(string policy, string tuning, string expected) =>
        Assert.Contains(expected, Assert.Single(Assert.Throws<BadInputException>(() => Given.Policy(policy, tuning)).Problems));

    [Fact]
    public void AcceptTuning_ForAComparison_RefusesOnlyKeysThatNoPolicyReads()
    {
        var settings = Settings.Parse("""{"lambda": 0.5, "latency": 3, "colour": 1}""", "tuning");

        PolicyRegistry.AcceptTuning(["vbc", "fedmab", "lru"], settings.Root);

        Assert.Contains("colour", Assert.Single(settings.Problems));
    }
}
