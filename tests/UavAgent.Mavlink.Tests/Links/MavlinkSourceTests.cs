using UavAgent.Mavlink.Links;

namespace UavAgent.Mavlink.Tests.Links;

public sealed class MavlinkSourceTests
{
    private const string ByPath = "/dev/serial/by-path/platform-fd500000.pcie-pci-0000:01:00.0-usb-0:1.3:1.0";

    [Fact]
    public void TryParse_EachForm_GivesItsParts()
    {
        Assert.Equal(new SerialSource(ByPath, 921600), Parse($"serial:{ByPath}:921600"));
        Assert.Equal(new UdpListenSource("0.0.0.0", 14550), Parse("udp:0.0.0.0:14550"));
        Assert.Equal(new UdpOutSource("::1", 14550), Parse("udpout:[::1]:14550"));
        Assert.Equal(new UdpOutSource("::1", 14550), Parse("udpout:::1:14550"));
        Assert.Equal(new TcpSource("localhost", 5760), Parse(" TCP:localhost:5760 "));
    }

    [Theory]
    [InlineData("serial:/dev/serial0:57600")]
    [InlineData("udp:[::]:14550")]
    [InlineData("tcp:127.0.0.1:5760")]
    public void ToString_OfAParsedSource_IsItsText(string text) => Assert.Equal(text, Parse(text).ToString());

    [Fact]
    public void TryParse_FileWithColonsInItsName_IsThatFile()
    {
        using var folder = new TempFolder();
        var path = folder.Write("2026-06-01 12:00:00.tlog", "");

        Assert.Equal(new FileSource(path), Parse(path));
    }

    [Theory]
    [InlineData("serial:/dev/ttyAMA0", "needs a device and a baud rate")]
    [InlineData($"serial:{ByPath}", "needs a device and a baud rate")]
    [InlineData("serial::57600", "needs a device and a baud rate")]
    [InlineData("serial:/dev/ttyAMA0:921", "921 is 921600")]
    [InlineData("/dev/ttyACM0", "serial:/dev/ttyACM0:BAUD")]
    [InlineData("udp:14550", "needs a host and a port")]
    [InlineData("udp:[::1]", "needs a host and a port")]
    [InlineData("tcp:localhost:70000", "from 1 to 65535")]
    [InlineData("tcp:localhost:0", "from 1 to 65535")]
    [InlineData("tcp://localhost:5760", "the host '//localhost'")]
    [InlineData("udpin:0.0.0.0:14550", "udp:HOST:PORT")]
    [InlineData("missing.tlog", "nor a file that exists")]
    [InlineData("", "nor a file that exists")]
    [InlineData(".", "is a folder")]
    public void TryParse_Mistake_NamesTheTextAndTheRemedy(string text, string remedy)
    {
        Assert.False(MavlinkSource.TryParse(text, out _, out var problem));
        Assert.StartsWith($"'{text}' ", problem);
        Assert.Contains(remedy, problem);
    }

    private static MavlinkSource Parse(string text)
    {
        Assert.True(MavlinkSource.TryParse(text, out var source, out var problem), problem);
        return source;
    }
}
