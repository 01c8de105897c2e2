using System.Diagnostics;
using Microsoft.Extensions.Logging.Abstractions;
using UavAgent.Mavlink.Links;
using UavAgent.Mavlink.Tests.Support;

namespace UavAgent.Mavlink.Tests.Links;

public sealed class SerialConnectionTests
{
    [Fact]
    public async Task FlightLink_OnAPtyThatComesGoesAndReturns_FollowsTheAutopilotEachTime()
    {
        var socat = Needs.Program("socat");
        using var folder = new TempFolder();
        var (ours, theirs) = (folder["usb-ArduPilot-if00"], folder["autopilot"]);
        var link = new FlightLink(new SerialSource(ours, 921600), new(), TimeProvider.System, NullLogger.Instance);
        await using var running = new Background(link.RunAsync);
        await Eventually.True(() => link.State.Problem?.Contains("does not exist", StringComparison.Ordinal) == true);

        for (var plugging = 0; plugging < 2; plugging++)
        {
            var downloads = link.State.Counters.MissionDownloads;
            using var cable = Process.Start(socat, [$"pty,raw,echo=0,link={ours}", $"pty,raw,echo=0,link={theirs}"]);
            try
            {
                await Eventually.True(() => File.Exists(theirs));
                await using var autopilot =
                    Background.Autopilot(stop => new SerialSource(theirs, 921600).OpenAsync(TimeProvider.System, stop));
                await Eventually.True(() =>
                    link.State is { LinkUp: true, Position: not null } state && state.Counters.MissionDownloads > downloads);
            }
            finally
            {
                // Once the pty is gone its number may go to another program, so the names go first.
                File.Delete(ours);
                File.Delete(theirs);
                cable.Kill();
                await cable.WaitForExitAsync();
            }

            await Eventually.True(() => link.State is { LinkUp: false, Problem: not null });
        }

        Assert.Equal(Sample.Ferry, link.State.Mission.Items);
        Assert.False(running.Task.IsCompleted);
    }

    [Fact]
    public void Open_NotASerialPort_NamesTheUsualCauses()
    {
        using var folder = new TempFolder();

        Assert.Contains(
            "dialout", Assert.Throws<IOException>(() => SerialConnection.Open(folder.Write("plain", ""), 57600)).Message);
    }
}
