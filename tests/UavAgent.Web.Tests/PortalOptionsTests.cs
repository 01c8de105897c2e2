using UavAgent.Input;

namespace UavAgent.Web.Tests;

public sealed class PortalOptionsTests
{
    [Theory]
    [InlineData("{}", "127.0.0.0/8 ::1/128")]
    [InlineData("""{ "limits": { "exempt": [] } }""", "")]
    [InlineData("""{ "limits": { "exempt": ["10.0.0.5", "fd00::/8"] } }""", "10.0.0.5/32 fd00::/8")]
    public void Read_Exempt_ReplacesTheDefault(string json, string networks)
    {
        var settings = Settings.Parse(json, "node.json");

        Assert.Equal(networks, string.Join(' ', PortalOptions.Read(settings.Root).Limits.Exempt));
        Assert.Empty(settings.Problems);
    }

    [Fact]
    public void Read_SeveralMistakes_NamesEveryKey()
    {
        var settings = Settings.Parse(
            """
            { "tadSeconds": -1, "portal": { "url": "10.42.0.1", "strings": "no-such-folder", "language": "xx" },
              "limits": { "exempt": ["10.5"], "pendingPerClient": 0 } }
            """,
            "node.json");

        PortalOptions.Read(settings.Root);

        Assert.Equal(
            ["tadSeconds", "portal.url", "portal.strings", "portal.language", "limits.pendingPerClient", "limits.exempt"],
            settings.Problems.Select(problem => problem.Split(": ")[1]));
    }
}
