using System.Net;
using UavAgent.Core.Bodies;

namespace UavAgent.Origin.Tests;

public sealed class OriginServerTests : BuildFixture
{
    [Fact]
    public async Task Down_InMidTransfer_CutsItAndTheClientResumesLater()
    {
        var body = new byte[24 << 20];
        new Random(1).NextBytes(body);
        Folder.Write("in/film", body);
        var item = (await BuildAsync()).Catalog[0];
        await using var server = await OriginServer.StartAsync(Folder["out"]);
        using var client = new OriginClient($"{server.Url}");
        var store = new MemoryBodyStore();

        var cut = await client.FetchAsync(item, store, _ => server.Down = true, default);
        var refused = await client.FetchAsync(item, store, null, default);
        server.Down = false;
        var sentBefore = server.BytesSent;
        var resumed = await client.FetchAsync(item, store, null, default);

        Assert.Equal(
            [FetchOutcome.LinkFailed, FetchOutcome.LinkFailed, FetchOutcome.Complete],
            [cut.Outcome, refused.Outcome, resumed.Outcome]);
        Assert.Equal((body.Length, resumed.Bytes), (cut.Bytes + resumed.Bytes, server.BytesSent - sentBefore));
    }

    [Theory]
    [InlineData(".uav-build/hashes-1")]
    [InlineData("bodies/..%2F..%2Fin/a")]
    [InlineData("bodies/")]
    public async Task Get_AnythingButCatalogOrBody_IsNotFound(string path)
    {
        Add("a");
        await BuildAsync();
        await using var server = await OriginServer.StartAsync(Folder["out"]);
        using var http = new HttpClient();

        Assert.Equal(HttpStatusCode.NotFound, (await http.GetAsync(new Uri(server.Url, path))).StatusCode);
    }
}
