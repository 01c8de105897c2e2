namespace UavAgent.Input.Tests;

public sealed class ValueTests
{
    [Theory]
    [InlineData("1000", 1000L)]
    [InlineData("2GB", 2_000_000_000L)]
    [InlineData(" 512 MiB ", 536_870_912L)]
    [InlineData("1.5k", 1500L)]
    [InlineData("1e3", 1000L)]
    [InlineData("1.5", null)]
    [InlineData("1,5GB", null)]
    [InlineData("-1GB", null)]
    [InlineData("2 Gbit", null)]
    [InlineData("9999999PB", null)]
    [InlineData("GB", null)]
    [InlineData("", null)]
    public void TryBytes_Spelling_GivesSizeOrRefuses(string text, long? expected) =>
        Assert.Equal(expected, Quantity.TryBytes(text, out var bytes) ? bytes : null);

    [Theory]
    [InlineData("90", 90.0)]
    [InlineData("500ms", 0.5)]
    [InlineData("1.5 Hours", 5400.0)]
    [InlineData("-1", null)]
    [InlineData("NaN", null)]
    [InlineData("1e300", null)]
    [InlineData("3 months", null)]
    public void TryDuration_Spelling_GivesSecondsOrRefuses(string text, double? expected) =>
        Assert.Equal(expected, Quantity.TryDuration(text, out var duration) ? duration.TotalSeconds : null);

    [Theory]
    [InlineData("anchor-1.local:1883", "anchor-1.local:1883")]
    [InlineData(":80", "0.0.0.0:80")]
    [InlineData("[::1]:0", "[::1]:0")]
    [InlineData("::1:80", null)]
    [InlineData("10.0.1:80", null)]
    [InlineData("host:65536", null)]
    [InlineData("http://host:80", null)]
    public void HostPortTryParse_Spelling_GivesAddressOrRefuses(string text, string? expected) =>
        Assert.Equal(expected, HostPort.TryParse(text, out var parsed) ? parsed.ToString() : null);

    [Theory]
    [InlineData("capcaity", "capacity")]
    [InlineData("HOVER", "hoverSeconds")]
    [InlineData("lfuu", "lfu")]
    [InlineData("banana", null)]
    public void Nearest_Slip_FindsWhatWasMeant(string typed, string? expected) =>
        Assert.Equal(expected, Spelling.Nearest(typed, ["lru", "lfu", "capacity", "hoverSeconds"]));

    [Fact]
    public void Quote_TerminalEscape_IsShownNotObeyed() => Assert.Equal("\"\\u001b[2J\"", Spelling.Quote("\e[2J"));
}
