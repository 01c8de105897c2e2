using System.Text;
using System.Text.RegularExpressions;
using UavAgent.Core;
using UavAgent.Fleet.Tests.Support;
using UavAgent.Mavlink.Missions;
using UavAgent.Origin;
using UavAgent.Peering.Security;

namespace UavAgent.Fleet.Tests;

public sealed class FleetFolderTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Init_WritesEveryFileForItsOwnerAlone_AndNoAuthorityKeyInABundle()
    {
        var fleet = Fleets.Init(_folder);

        var bundles = string.Concat(Fleets.FilesIn(fleet.Nodes).Values);
        Assert.All(["ca.key", "catalog.key"], key =>
            Assert.DoesNotContain(File.ReadAllText(Path.Combine(fleet.Authority, key)), bundles));
        Assert.Equal(6, Regex.Count(bundles, "BEGIN PRIVATE KEY"));
        Assert.DoesNotContain("GENERATED", bundles);
        foreach (var file in Fleets.FilesIn(_folder.Path).Keys.Where(file => !file.EndsWith(".lock", StringComparison.Ordinal)))
        {
            Assert.True(OperatingSystem.IsWindows() || File.GetUnixFileMode(file) == (UnixFileMode)0b110_000_000, file);
        }
    }

    [Fact]
    public void Init_TwoFleets_ShareNoSecret()
    {
        using var other = new TempFolder();

        var keys = new[] { _folder, other }.SelectMany(folder => Fleets.FilesIn(Fleets.Init(folder).Authority, "*.key").Values);

        Assert.Equal(8, keys.Distinct().Count());
    }

    [Fact]
    public void Init_BothMissionFormats_LoadAsTheSameLoop()
    {
        var bundle = Fleets.Init(_folder, ferries: 3).BundleOf("ferry-2");

        Assert.True(MissionFile.TryParse(File.ReadAllText(Path.Combine(bundle, "mission.waypoints")), out var list, out _));
        Assert.True(MissionFile.TryParse(File.ReadAllText(Path.Combine(bundle, "mission.plan")), out var plan, out _));
        Assert.Equal(4, list.Loop.Stops.Count);
        Assert.Equal(Rounded(list), Rounded(plan));

        static IEnumerable<MissionItem> Rounded(Mission mission) =>
            mission.Items.Select(
                item => item with { Latitude = Math.Round(item.Latitude, 5), Longitude = Math.Round(item.Longitude, 5) });
    }

    [Fact]
    public void Init_Parameters_AreTheNodesOwnInEachFirmwaresUnits()
    {
        var bundle = Fleets.Init(_folder).BundleOf("ferry-2");

        Assert.Superset(new HashSet<string> { "SYSID_THISMAV,6", "RTL_ALT,6000", "WPNAV_SPEED,1000" }, Lines("copter-4.6.param"));
        Assert.Superset(new HashSet<string> { "MAV_SYSID,6", "RTL_ALT_M,60", "WP_SPD,10" }, Lines("copter-4.7.param"));

        HashSet<string> Lines(string file) => [.. File.ReadLines(Path.Combine(bundle, file))];
    }

    [Fact]
    public void Init_LongTitleInAnotherScript_IsCutBetweenCharactersForTheSsid()
    {
        var fleet = Fleets.Init(_folder, [Fleets.At("第一中学校体育館の避難所", 0, 0)]);

        var ssid = File.ReadLines(Path.Combine(fleet.BundleOf("site-1"), "system/etc/hostapd/portal0.conf"))
            .Single(line => line is ['s', 's', ..]);
        Assert.Equal("Relief 第一中学校体育館", Encoding.UTF8.GetString(Convert.FromHexString(ssid["ssid2=".Length..])));
    }

    [Fact]
    public void Init_Again_ChangesNothing()
    {
        Fleets.Init(_folder);
        var before = Fleets.FilesIn(_folder.Path);

        Fleets.Init(_folder);

        Assert.Equal(before, Fleets.FilesIn(_folder.Path));
    }

    [Fact]
    public void Change_MoreNodes_KeepsKeysAndEditsAndUpdatesTheRest()
    {
        var fleet = Fleets.Init(_folder);
        var keys = Fleets.FilesIn(_folder.Path, "*.key");
        var (config, mission) =
            (_folder.Write("fleet/nodes/a/agent.json", "mine"), _folder.Write("fleet/nodes/ferry-1/mission.plan", "mine"));

        var change = fleet.Change(register => register.WithSites([Fleets.At("e", -900, 0)]).AddFerries(1));

        Assert.Superset(keys.ToHashSet(), Fleets.FilesIn(_folder.Path, "*.key").ToHashSet());
        Assert.Equal(("mine", "mine", 2), (File.ReadAllText(config), File.ReadAllText(mission), change.After.Revision));
        Assert.Equal([$"{mission}.new"], Fleets.FilesIn(_folder.Path, "*.new").Keys);
        Assert.Single(change.Warnings, warning => warning.Contains("has been edited", StringComparison.Ordinal));
        Assert.Contains("10.43.0.7:8883", File.ReadAllText(_folder["fleet/nodes/ferry-2/fleet.json"]));
    }

    [Fact]
    public void Change_WouldDropNodesWithoutRevokingThem_IsRefused()
    {
        Fleets.Init(_folder);

        var problems = Assert.Throws<BadInputException>(() => Fleets.Init(_folder, Fleets.Square[1..], ferries: 1)).Problems;

        Assert.Equal(2, problems.Count(problem => problem.Contains("fleet revoke", StringComparison.Ordinal)));
    }

    [Fact]
    public void Revoke_ListsTheSerialOnce_AndTheReplacementGetsANewName()
    {
        var fleet = Fleets.Init(_folder);
        var serial = NodeCredentials.Load(
            _folder["fleet/nodes/b/ca.crt"], _folder["fleet/nodes/b/node.crt"], _folder["fleet/nodes/b/node.key"]).Serial;
        _folder.Write("fleet/authority/revoked.txt", "0A1B # by hand");

        fleet.Change(register => register.Revoke("b"));
        var after = fleet.Change(register => register.Revoke("b").Describe(Fleets.Square, 2)).After;

        Assert.Equal(["0A1B", serial], CatalogKey.RevokedBeside(fleet.CatalogKeyPath));
        Assert.Equal(["a", "c", "d", "b-2"], after.Anchors.Select(anchor => anchor.Name));
        Assert.False(Directory.Exists(fleet.BundleOf("b")));
    }

    [Fact]
    public void Revoke_TheLastAnchor_StillTakesEffect()
    {
        var fleet = Fleets.Init(_folder, [Fleets.Square[0]]);

        Assert.Null(fleet.Change(register => register.Revoke("a")).Plan);
        Assert.Single(CatalogKey.RevokedBeside(fleet.CatalogKeyPath));
    }

    [Fact]
    public void Init_InterruptedBeforeItsRegister_FinishesWithTheSameKeys()
    {
        Fleets.Init(_folder);
        var before = Fleets.FilesIn(_folder.Path);
        File.Delete(_folder["fleet/authority/register.json"]);

        Fleets.Init(_folder);

        Assert.Equal(before.OrderBy(file => file.Key), Fleets.FilesIn(_folder.Path).OrderBy(file => file.Key));
    }

    [Theory]
    [InlineData("authority/ca.key", null, "is missing")]
    [InlineData("authority/wifi.key", "secret\nwpa=0", "hexadecimal")]
    [InlineData(
        "authority/register.json", "{\"members\": [{\"name\": \"../x\", \"number\": 1, \"serial\": \"1\"}]}", "is damaged")]
    [InlineData("authority/register.json", "{\"format\": 2}", "newer")]
    [InlineData("nodes/ferry-3/node.key", "another key", "never overwritten")]
    public void Change_FolderIsDamaged_SaysHowAndReplacesNoKey(string file, string? text, string cause)
    {
        var fleet = Fleets.Init(_folder);
        var path = _folder.Write($"fleet/{file}", text ?? "");
        if (text is null)
        {
            File.Delete(path);
        }

        var keys = Fleets.FilesIn(_folder.Path, "*.key");

        Assert.Contains(cause, Assert.Throws<BadInputException>(() => fleet.Change(register => register.AddFerries(1))).Message);
        Assert.Equal(keys, Fleets.FilesIn(_folder.Path, "*.key"));
    }
}
