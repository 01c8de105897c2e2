using System.Diagnostics;
using System.Text.RegularExpressions;
using UavAgent.Fleet.Bundles;
using UavAgent.Fleet.Tests.Support;

namespace UavAgent.Fleet.Tests.Bundles;

/// <summary>Gives each file of a bundle to its own program, in a network namespace that has no interface to disturb.</summary>
public sealed class FirmwareFileTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    // hostapd and wpa_supplicant have no check of their own. They read the whole file before they look for the radio.
    [Theory]
    [InlineData("a", "hostapd/fleet0.conf", "hostapd", "", "errors found in configuration")]
    [InlineData("a", "hostapd/portal0.conf", "hostapd", "", "errors found in configuration")]
    [InlineData("a", "wpa_supplicant/wpa_supplicant-mesh0.conf", "wpa_supplicant", "-imesh0 -c", "Failed to read or parse")]
    [InlineData(
        "ferry-1", "wpa_supplicant/wpa_supplicant-fleet0.conf", "wpa_supplicant", "-ifleet0 -c", "Failed to read or parse")]
    [InlineData("a", "uav-agent/dnsmasq-portal.conf", "dnsmasq", "--test -C", "at line")]
    [InlineData("a", "uav-agent/firewall.nft", "nft", "-c -f", "Error")]
    public async Task SystemFile_IsAcceptedByItsProgram_WhichWouldRefuseABadLine(
        string node, string name, string program, string options, string complaint)
    {
        var file = Path.Combine(Fleets.Init(_folder).BundleOf(node), "system/etc", name);
        string[] command = [Needs.Program(program), .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries), file];

        Assert.DoesNotContain(complaint, await IsolatedAsync(command));
        await File.AppendAllTextAsync(file, "no_such_setting=1\n");
        Assert.Contains(complaint, await IsolatedAsync(command));
    }

    [Theory]
    [InlineData("hostapd-fleet.conf", "hostapd", "", "Invalid PSK")]
    [InlineData("wpa_supplicant-ferry.conf", "wpa_supplicant", "-ifleet0 -c", "Invalid PSK")]
    [InlineData("wpa_supplicant-mesh.conf", "wpa_supplicant", "-imesh0 -c", "sae_password")]
    public async Task WifiFile_WithoutABundlesKey_IsRefused(string name, string program, string options, string complaint) =>
        Assert.Contains(complaint, await IsolatedAsync(
            [Needs.Program(program), .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries),
                _folder.Write(name, FirmwareFile.Read(name))]));

    [Theory]
    [InlineData("uav-agent.service")]
    [InlineData("uav-firewall.service")]
    [InlineData("uav-portal-dns.service")]
    public async Task Unit_IsAcceptedBySystemd(string name)
    {
        var unit = _folder.Write(
            name, Regex.Replace(FirmwareFile.Read(name), @"(?<=^Exec\w+=)\S+", "/bin/true", RegexOptions.Multiline));

        Assert.Equal(
            "", await IsolatedAsync(Needs.Program("systemd-analyze"), "verify", "--man=no", "--recursive-errors=no", unit));
    }

    /// <summary>MAVProxy skips a line with anything after its value, so an explanation has a line of its own.</summary>
    [Theory]
    [InlineData("anchor-4.6.param")]
    [InlineData("anchor-4.7.param")]
    [InlineData("ferry-4.6.param")]
    [InlineData("ferry-4.7.param")]
    public void ParameterFile_HasOnlyPairs_EachUnderItsExplanation(string name) =>
        Assert.Matches(@"\A(\n|#.*\n([A-Z][A-Z0-9_]{0,15},\d+\n)?)+\z", FirmwareFile.Read(name));

    [Fact]
    public void Ferry_HasTheNetworkOfEveryAnchor_AndEachAnchorTheAddressThatItCalls()
    {
        var fleet = Fleets.Init(_folder);
        var station = Read("ferry-1", "system/etc/wpa_supplicant/wpa_supplicant-fleet0.conf");

        Assert.All(Fleets.Square.Select(site => site.Title), anchor =>
        {
            var accessPoint = Read(anchor, "system/etc/hostapd/fleet0.conf");
            Assert.Equal(
                (Value(accessPoint, "ssid"), Value(accessPoint, "wpa_psk"),
                    2407 + (5 * Convert.ToInt32(Value(accessPoint, "channel"), 10))),
                (Value(station, "ssid"), Value(station, "psk"), Convert.ToInt32(Value(station, "freq_list"), 10)));
            var address = Value(Read(anchor, "system/etc/systemd/network/50-uav-fleet.network"), "Address").Split('/')[0];
            Assert.Matches($"\"name\": \"{anchor}\"[^}}]*\"address\": \"{address}:8883\"", Read("ferry-1", "fleet.json"));
        });

        string Read(string node, string file) => File.ReadAllText(Path.Combine(fleet.BundleOf(node), file));

        static string Value(string text, string key) =>
            Regex.Matches(text, $"^ *{key}=\"?([^\"\n]+)", RegexOptions.Multiline).Single().Groups[1].Value;
    }

    private static async Task<string> IsolatedAsync(params string[] command)
    {
        string[] isolation = [Needs.Program("unshare"), "--net", "--map-root-user"];
        Needs.That(await RunAsync([.. isolation, "true"]) == "", "network namespaces");
        return await RunAsync([.. isolation, .. command]);
    }

    private static async Task<string> RunAsync(string[] command)
    {
        using var process = Process.Start(
            new ProcessStartInfo(command[0], command[1..]) { RedirectStandardOutput = true, RedirectStandardError = true });
        try
        {
            var both = Task.WhenAll(process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
            return string.Concat(await both.WaitAsync(Eventually.Limit));
        }
        finally
        {
            process.Kill();
        }
    }
}
