using System.Text.Json.Nodes;
using UavAgent.EndToEnd.Tests.Support;

namespace UavAgent.EndToEnd.Tests.Agents;

public class SecuredFleetTests
{
    [Fact]
    public async Task Anchor_AcceptsAFerryAddedAfterItStarted_AndRefusesOneOfAnotherFleet()
    {
        using var ours = await SecuredFleet.InitAsync();
        using var theirs = await SecuredFleet.InitAsync();
        var version = await ours.PublishAsync("Boil water.");
        var anchor = await (await ours.StartAsync("a")).ServingAsync();

        var foreign = await theirs.StartAsync("ferry-1", ("a", anchor));
        await foreign.UntilAsync(status => Says(status, "not from its fleet's CA"));
        Assert.Equal(
            (0, 0), ((int)(await anchor.StatusAsync())["contacts"], (long)(await foreign.StatusAsync())["catalogVersion"]));

        await ours.ChangeAsync("add", "--ferries", "1");
        await (await ours.StartAsync("ferry-3", ("a", anchor))).UntilAsync(status => (long)status["catalogVersion"] == version);
        ours.AssertNoKeyWasShown();
        theirs.AssertNoKeyWasShown();
    }

    [Fact]
    public async Task Revocation_TravelsByFerryWithTheCatalog_ToAnAnchorWithNoUplink()
    {
        using var fleet = await SecuredFleet.InitAsync();
        await fleet.PublishAsync("Boil water.");
        var (a, b) = (await fleet.StartAsync("a"), await fleet.StartAsync("b", change: config => config["origin"] = null));
        var stolen = await fleet.StartAsync("ferry-2", ("b", b));
        await b.UntilAsync(status => IsInContact(status, "ferry-2"));

        await fleet.ChangeAsync("revoke", "ferry-2");
        var version = await fleet.PublishAsync("Boil water.");
        await a.UntilAsync(status => (long)status["catalogVersion"] == version);
        var courier = await fleet.StartAsync("ferry-1", ("a", a));
        await courier.UntilAsync(status => (long)status["catalogVersion"] == version);
        await courier.StopAsync();
        await fleet.StartAsync("ferry-1", ("b", b));

        await stolen.UntilAsync(status => Says(status, "the certificate of ferry-2 is revoked"));
        await b.UntilAsync(status => IsInContact(status, "ferry-1") && !IsInContact(status, "ferry-2"));
        fleet.AssertNoKeyWasShown();
    }

    [Fact]
    public async Task Anchor_OriginOffersAnOlderAnAlteredOrAForeignCatalog_KeepsItsOwn()
    {
        using var fleet = await SecuredFleet.InitAsync();
        using var forger = await SecuredFleet.InitAsync();
        await fleet.PublishAsync("The water is safe.");
        var older = File.ReadAllText(fleet.Catalog);
        var version = await fleet.PublishAsync("Boil water.");
        var genuine = File.ReadAllText(fleet.Catalog);
        await forger.PublishAsync("Drink up.");
        var anchor = await (await fleet.StartAsync("a")).ServingAsync();

        (string Catalog, string Refusal)[] offers =
        [
            (genuine.Replace($"{version}", $"{version + 1}", StringComparison.Ordinal), "changed after it was signed"),
            (older, "older than this node's"),
            (File.ReadAllText(forger.Catalog), "another fleet's key"),
        ];
        foreach (var (catalog, refusal) in offers)
        {
            File.Move(fleet.Folder.Write("offer", catalog), fleet.Catalog, overwrite: true);
            await anchor.UntilAsync(status => Says(status, refusal));
            Assert.Equal(version, (long)(await anchor.StatusAsync())["catalogVersion"]);
        }

        Assert.Equal("Boil water."u8.ToArray(), (await anchor.GetAsync("alert.txt", tad: 0)).Body);
    }

    [Fact]
    public async Task Ferry_AnAnchorOfItsFleetOffersAForgedCatalog_RefusesIt()
    {
        using var fleet = await SecuredFleet.InitAsync();
        using var forger = await SecuredFleet.InitAsync();
        await forger.PublishAsync("Drink up.");
        var captured = await fleet.StartAsync("a", change: config =>
            (config["origin"], config["security"]["catalogKey"]) =
                (forger.Folder["origin"], forger.Folder["fleet/nodes/a/catalog.pub"]));

        var ferry = await fleet.StartAsync("ferry-1", ("a", await captured.ServingAsync()));

        await ferry.UntilAsync(status => Says(status, "The one from a was refused"));
        Assert.Equal(0, (long)(await ferry.StatusAsync())["catalogVersion"]);
    }

    private static bool Says(JsonNode status, string problem) =>
        status["problems"].AsArray().Any(line => ((string)line).Contains(problem, StringComparison.Ordinal));

    private static bool IsInContact(JsonNode status, string peer) =>
        status["peers"]["inContact"].AsArray().Any(name => (string)name == peer);
}
