using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;
using Microsoft.Extensions.Logging.Abstractions;
using UavAgent.Core.Library;
using UavAgent.EndToEnd.Tests.Support;
using UavAgent.Origin;
using UavAgent.Storage;

namespace UavAgent.Benchmarks.Agent;

/// <summary>
/// An origin on loopback and a lone anchor's folder. Small items go straight into the store, to spare 100,000 downloads.
/// </summary>
internal sealed class BenchOrigin : IAsyncDisposable
{
    private readonly List<CatalogItem> _items = [];

    public TempFolder Folder { get; } = new();

    public OriginServer Server { get; private set; }

    public static string IdOf(int number) => $"maps/region-{number % 97}/sheet-{number:000000}.txt";

    /// <returns>The body's file.</returns>
    public string AddFile(string id, long bytes)
    {
        var draft = Folder.Write("draft", RandomNumberGenerator.GetBytes((int)Math.Min(bytes, 16 << 20)));
        ContentHash hash;
        using (var file = File.Open(draft, FileMode.Open))
        {
            file.SetLength(bytes);
            hash = new ContentHash(SHA256.HashData(file));
        }

        var path = Folder.Write($"origin/{OriginLayout.Body(hash)}", "");
        File.Move(draft, path, overwrite: true);
        _items.Add(new CatalogItem(id, hash, bytes));
        return path;
    }

    public async Task AddSmallItemsAsync(int listed, int stored)
    {
        using var store = NodeStore.Open(Folder["node/data"], new StoreOptions(), NullLogger.Instance);
        for (var number = 0; number < listed; number++)
        {
            var body = Encoding.UTF8.GetBytes(IdOf(number).PadRight(500));
            _items.Add(new CatalogItem(IdOf(number), ContentHash.Of(body), body.Length)
            {
                Title = $"Sheet {number} of region {number % 97}",
                Category = "maps",
                ContentType = "text/plain",
            });
            if (number < stored)
            {
                using var writer = await store.Bodies.OpenWriteAsync(_items[^1].Hash, body.Length, CancellationToken.None);
                writer.Append(body);
                writer.Commit();
            }
        }
    }

    /// <param name="settings">JSON members of its configuration.</param>
    public async Task<AgentProcess> StartAnchorAsync(string settings = "")
    {
        if (Server is null)
        {
            var catalog = new Catalog(new CatalogStamp(1, default, 0), _items) { Published = DateTimeOffset.UtcNow };
            Folder.Write($"origin/{OriginLayout.Catalog}", CatalogDocument.Write(catalog));
            Server = await OriginServer.StartAsync(Folder["origin"]);
        }

        var config = JsonNode.Parse($"{{{settings}}}").AsObject();
        config["origin"] = Server.Url.ToString();
        return await (await AgentProcess.StartAsync(Folder["node"], config)).ServingAsync();
    }

    /// <summary>Has so many clients ask for each of the first <paramref name="items"/> small items once.</summary>
    public static Task RequestEachAsync(AgentProcess anchor, int items, int clients) => Parallel.ForAsync(
        0,
        items,
        new ParallelOptions { MaxDegreeOfParallelism = clients },
        async (number, _) => await anchor.GetAsync(IdOf(number)));

    public async ValueTask DisposeAsync()
    {
        if (Server is not null)
        {
            await Server.DisposeAsync();
        }

        Folder.Dispose();
    }
}
