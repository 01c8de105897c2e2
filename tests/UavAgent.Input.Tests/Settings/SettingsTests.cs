using System.Text;
using UavAgent.Core;

namespace UavAgent.Input.Tests;

public sealed class SettingsTests
{
    private enum Role
    {
        Anchor,
        MicroFerry,
    }

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    [InlineData("utf-32")]
    public void Load_CommentsTrailingCommasAndByteOrderMark_Reads(string name)
    {
        using var folder = new TempFolder();
        var encoding = Encoding.GetEncoding(name);
        var text = "// A node.\r\n{ \"NAME\": \"Peñón\", /* soon */ \"ports\": [1, 2,], }";
        var settings = Settings.Load(folder.Write("agent.json", [.. encoding.Preamble, .. encoding.GetBytes(text)]));

        Assert.Equal("Peñón", settings.Root.Text("name"));
        Assert.Equal([1, 2], settings.Root.Numbers("ports"));
        Assert.Empty(settings.Problems);
    }

    [Theory]
    [InlineData("{\n\"data\": \"C:\\data\"\n}", "line 2", "Write each \\ in a path")]
    [InlineData("{\n\n“a”: 1}", "line 3", "straight double quotes")]
    [InlineData("{\"a\": 1\n\"b\": 2}", "line 2", "commas")]
    [InlineData("{\"a\": 1", "line 1", "Close every")]
    [InlineData("{} {}", "line 1", "not valid JSON")]
    [InlineData("{\"a\": \"\\ud800\"}", "line 1", "escape")]
    [InlineData("[1]", "line 1", "between { and }")]
    [InlineData(" ", "a.json:", "empty")]
    public void Parse_NotSettings_NamesLineAndRemedy(string json, string place, string remedy)
    {
        var message = Assert.Throws<BadInputException>(() => Settings.Parse(json, "a.json")).Message;

        Assert.Contains(place, message);
        Assert.Contains(remedy, message);
    }

    [Fact]
    public void ThrowIfInvalid_SeveralMistakes_ListsEachWithItsLine()
    {
        var settings = Settings.Parse(
            """
            {
              "capacty": "2GB",
              "peers": { "listen": "8080" },
              "role": "anchr",
              "Role": "anchor",
              "listen": 1,
              "sites": [{ "name": "a" },
                        { "nmae": "b" }]
            }
            """,
            "agent.json");

        Assert.Equal(Capacity.Items(5), settings.Root.Capacity("capacity", Capacity.Items(5)));
        Assert.Equal(new HostPort("0.0.0.0", 1), settings.Root.Section("peers").HostPort("listen", "*:1"));
        Assert.Equal(Role.MicroFerry, settings.Root.Enum("role", Role.MicroFerry));
        Assert.Equal(["a", ""], settings.Root.Sections("sites").Select(site => site.RequiredText("name", "Name the site.")));
        Assert.Equal(
            [
                "agent.json line 5: Role: already set at agent.json line 4. Keep one.",
                "agent.json line 3: peers.listen: found \"8080\". Write it as HOST:PORT, such as 0.0.0.0:8080 or [::1]:8080.",
                "agent.json line 4: role: found \"anchr\". Did you mean \"anchor\"? Write one of anchor, microFerry.",
                "agent.json line 8: sites[1].name: this setting is required. Name the site.",
                "agent.json line 2: capacty: there is no such setting. Did you mean \"capacity\"?",
                "agent.json line 6: listen: there is no such setting. \"listen\" belongs inside \"peers\".",
                "agent.json line 8: sites[1].nmae: there is no such setting. Did you mean \"name\"?",
            ],
            Assert.Throws<BadInputException>(settings.ThrowIfInvalid).Problems);
    }

    [Fact]
    public void Readers_WrongKindOrRange_GiveOneProblemEachAndTheFallback()
    {
        var settings = Settings.Parse("""{"a": {"b": 1}, "c": 3, "d": 1.5, "e": 5e9, "f": [1], "g": null}""", "s");
        var root = settings.Root;

        Assert.Equal(7, root.Number("a", 7));
        Assert.Empty(root.Section("c").Keys);
        Assert.Equal((7, 7), (root.Integer("d", 7), root.Integer("e", 7)));
        Assert.Empty(root.Sections("f"));
        Assert.Equal(TimeSpan.FromSeconds(7), root.Seconds("g", 7));
        Assert.Equal(["a", "c", "d", "e", "f[0]"], settings.Problems.Select(problem => problem.Split(": ")[1]));
    }

    [Fact]
    public void Override_SeveralSources_LaterWinsAndIsNamed()
    {
        var settings = Settings.Parse("""{"anchors": {"capacity": 1, "count": 4}, "sites": [{"name": "a"}]}""", "s");
        settings.Override("ANCHORS.CAPACITY", "2", "UAV_CAPACITY");
        settings.Assign("anchors.capacity=3GB");
        settings.Assign("sites[0].name=b");
        settings.Assign("tags=x, y");
        settings.Assign("rates=[1, 2]");
        settings.Assign("anchor.count=9");

        Assert.Equal(Capacity.Bytes(3_000_000_000), settings.Root.Section("anchors").OptionalCapacity("capacity"));
        Assert.Equal(4, settings.Root.Section("anchors").Integer("count", 0));
        Assert.Equal("b", settings.Root.Sections("sites").Single().Text("name"));
        Assert.Equal(["x", "y"], settings.Root.Texts("tags"));
        Assert.Equal([1, 2], settings.Root.Numbers("rates"));
        Assert.Equal(["--set: anchor: there is no such setting. Did you mean \"anchors\"?"], settings.Problems);
    }

    [Theory]
    [InlineData("count", "KEY=VALUE")]
    [InlineData("a..b=1", "not a setting's name")]
    [InlineData("list.2=1", "a list of 2")]
    [InlineData("count.deeper=1", "count.deeper: there is no such setting")]
    public void Assign_Malformed_IsAProblem(string assignment, string expected)
    {
        var settings = Settings.Parse("""{"count": 1, "list": [1, 2]}""", "s");
        settings.Assign(assignment);
        settings.Root.Integer("count", 0);
        settings.Root.Texts("list");

        Assert.Contains(expected, Assert.Single(settings.Problems));
    }

    [Fact]
    public void Merge_FileNamedByAKey_KeepsOverridesAndResolvesPathsPerSource()
    {
        using var folder = new TempFolder();
        folder.Write("shared/fleet.json", """{"hover": 10, "ca": "keys\\ca.pem"}""");
        var settings = Settings.Load(folder.Write("agent.json", """{"fleet": "shared/fleet.json"}"""));
        settings.Assign("fleet.hover=2min");
        settings.Override("data", "cache", "--data");

        settings.Merge(Settings.Load(settings.Root.Path("fleet")), under: "fleet");

        Assert.Equal(TimeSpan.FromMinutes(2), settings.Root.Section("fleet").OptionalSeconds("hover"));
        Assert.Equal(folder["shared/keys/ca.pem"], settings.Root.Section("fleet").Path("ca"));
        Assert.Equal(Path.GetFullPath("cache"), settings.Root.Path("data"));
        Assert.Empty(settings.Problems);
    }

    [Fact]
    public void Parse_SeededDamage_ReadsOrExplains()
    {
        const string Json = """{"a": {"b": [1, "é\n", {"c": null}], /* d */ "e": true}, "f": -1.5e3,}""";
        var refused = 0;
        for (var seed = 0; seed < 2000; seed++)
        {
            var random = new Random(seed);
            var damaged = Json.Remove(random.Next(Json.Length), 1)
                .Insert(random.Next(Json.Length), $"{Json[random.Next(Json.Length)]}");
            var error = Record.Exception(() => Settings.Parse(damaged, "s").Root.Section("a").Sections("b"));
            Assert.True(error is null or BadInputException, $"Seed {seed}: {error}");
            refused += error is null ? 0 : 1;
        }

        Assert.InRange(refused, 1, 1999);
    }
}
