using UavAgent.Mavlink.Companion;
using UavAgent.Mavlink.Messages;
using UavAgent.Mavlink.Tests.Support;

namespace UavAgent.Mavlink.Tests.Companion;

public sealed class GroundReportsTests
{
    private readonly Bench _bench = new();

    private GroundReports Reports => _bench.Companion.Reports;

    [Fact]
    public void Say_AFlood_KeepsTheWarningAndTheNewestAndSendsOneInTwoSeconds()
    {
        Reports.Say("Card full", Severity.Warning);
        for (var number = 0; number < 100; number++)
        {
            Reports.Say($"Contact {number}", Severity.Info);
        }

        Assert.Equal(["Card full", "Contact 93", "Contact 94"], _bench.Run(6).SentOf<StatusText>().Select(sent => sent.Text));
        Assert.Equal(93, _bench.State.Counters.StatusTextsDropped);
    }

    [Fact]
    public void Say_SameTextTwiceWithALineBreak_SendsOneLine()
    {
        Reports.Say("Uplink\ndown", Severity.Info);
        Reports.Say("Uplink\ndown", Severity.Info);

        Assert.Equal("Uplink down", Assert.Single(_bench.Run(10).SentOf<StatusText>()).Text);
    }

    [Fact]
    public void Set_SeveralValues_TakeTurnsWithTheirLatestValue()
    {
        Reports.Set("HITS", 1);
        Reports.Set("WAITING", 2);
        Reports.Set("HITS", 3);

        Assert.Equal(
            [("HITS", 3f), ("WAITING", 2f), ("HITS", 3f)],
            _bench.Run(3).SentOf<NamedValueFloat>().Select(sent => (sent.Name, sent.Value)));
    }

    [Theory]
    [InlineData("")]
    [InlineData("AVAILABILITY")]
    [InlineData("DÉBIT")]
    public void Set_NameThatDoesNotFit_Throws(string name) => Assert.Throws<ArgumentException>(() => Reports.Set(name, 1));
}
