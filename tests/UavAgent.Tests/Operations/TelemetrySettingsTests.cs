using UavAgent.Input;
using UavAgent.Operations;

namespace UavAgent.Tests.Operations;

public class TelemetrySettingsTests
{
    [Theory]
    [InlineData(""" "intervalSeconds": 30 """, "HOST:PORT of the ground broker")]
    [InlineData(""" "broker": "0.0.0.0:1883" """, "not HOST:PORT")]
    [InlineData(""" "broker": "broker.example:8883", "tls": "fleet" """, "security.ca")]
    [InlineData(""" "broker": "broker.example:8883", "ca": "absent.pem" """, "absent.pem")]
    [InlineData(""" "broker": "broker.example:8883", "passwordFile": "absent.txt" """, "absent.txt")]
    public void Read_Mistake_NamesIt(string members, string cause)
    {
        var settings = Settings.Parse($$"""{ "telemetry": { {{members}} } }""", "agent.json");

        TelemetrySettings.Read(settings.Root, credentials: null);

        Assert.Contains(cause, Assert.Single(settings.Problems));
    }

    [Fact]
    public void Read_NoSection_ReportsNowhere()
    {
        var settings = Settings.Empty();

        Assert.Null(TelemetrySettings.Read(settings.Root, credentials: null));
        Assert.Empty(settings.Problems);
    }
}
