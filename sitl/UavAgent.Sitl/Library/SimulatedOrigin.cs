using System.Collections.Immutable;
using System.Net;
using System.Text;
using UavAgent.Core;
using UavAgent.Core.Library;
using UavAgent.Origin;
using UavAgent.Sitl.Agents;
using UavAgent.Sitl.Scenarios;

namespace UavAgent.Sitl.Library;

/// <summary>
/// The run's library, published and served as a real origin is, and the part of it that the simulated users want.
/// </summary>
internal sealed class SimulatedOrigin : IAsyncDisposable
{
    private const int MostNotes = 5;
    private const int FilesPerUpdate = 3;
    private const string AlertId = "alerts/Boil_all_water.txt", MetadataFile = "metadata.csv";

    /// <summary>With fewer, every anchor soon holds them all, and a ferry has nothing to bring.</summary>
    private const int FewestForFerries = 3;

    // A minute of demand must come back to the same files, and move them between two contacts.
    private const long MostBytesInDemand = 200_000_000;
    private const int FewestInDemand = 6;

    private static readonly string[] Categories = ["alerts", "maps", "medical", "shelter", "water"];

    private readonly OriginServer _server;
    private readonly Workspace _workspace;
    private readonly string _source;
    private ImmutableList<Catalog> _catalogs;

    private SimulatedOrigin(OriginServer server, Workspace workspace, string source, Catalog catalog, CatalogItem[] inDemand)
    {
        (_server, _workspace, _source, _catalogs) = (server, workspace, source, [catalog]);
        InDemand = [.. inDemand.Select(item => item.Id)];
        Sizes = [.. inDemand.Select(item => item.Bytes)];
    }

    public IPEndPoint Address => new(IPAddress.Loopback, _server.Url.Port);

    public long Version => _catalogs[^1].Stamp.Version;

    /// <summary>How many catalogs have been published.</summary>
    public int Edition => _catalogs.Count;

    /// <summary>The ids that users ask for, in the ranking that all communities start from.</summary>
    public IReadOnlyList<string> InDemand { get; }

    /// <summary>The size of each of <see cref="InDemand"/>.</summary>
    public IReadOnlyList<long> Sizes { get; }

    /// <param name="content">The user's own folder, which is never written; null to generate files.</param>
    public static async Task<SimulatedOrigin> CreateAsync(
        Scenario scenario, string? content, Workspace workspace, Action<string> note, CancellationToken cancellation)
    {
        var source = content ?? Generate(workspace["library"], scenario.Contents, cancellation);
        if (content is null && scenario.Contents.Alert)
        {
            Directory.CreateDirectory(Path.Combine(source, "alerts"));
            await File.WriteAllTextAsync(Path.Combine(source, AlertId), "This is a simulated alert.\n", cancellation);
            await File.WriteAllTextAsync(workspace[MetadataFile], $"path,pinned\n{AlertId},yes\n", cancellation);
        }

        var (catalog, _, remarks) = await CatalogBuilder.BuildAsync(SignedBuild(source, workspace), cancellation);
        foreach (var (index, remark) in remarks.Take(MostNotes + 1).Index())
        {
            note(index < MostNotes ? remark : $"And {remarks.Count - MostNotes} more like these.");
        }

        var mostBytes = content is null ? long.MaxValue : MostBytesInDemand;
        var inDemand = ChooseInDemand(catalog.Items, scenario.Contents.Count, mostBytes, new Random(scenario.Seed));
        note($"Library: {catalog.Count} files, {ByteSize.Format(catalog.Items.Sum(item => item.Bytes))}."
            + (inDemand.Length < catalog.Count ? $" Simulated users ask for {inDemand.Length} of them." : "")
            + (catalog.Count < FewestForFerries ? " With so few, ferries will have little to bring." : ""));
        var server = await OriginServer.StartAsync(workspace["origin"], port: 0, cancellation);
        return new SimulatedOrigin(server, workspace, source, catalog, inDemand);
    }

    /// <summary>A random choice that fits the limits, topped up with the smallest files where it would be too few.</summary>
    public static CatalogItem[] ChooseInDemand(IReadOnlyList<CatalogItem> items, int mostFiles, long mostBytes, Random random)
    {
        CatalogItem[] shuffled = [.. items];
        random.Shuffle(shuffled);
        HashSet<CatalogItem> chosen = [.. shuffled.OrderBy(item => item.Bytes).Take(Math.Min(FewestInDemand, mostFiles))];
        var bytes = chosen.Sum(item => item.Bytes);
        foreach (var item in shuffled)
        {
            bytes += chosen.Count < mostFiles && item.Bytes <= mostBytes - bytes && chosen.Add(item) ? item.Bytes : 0;
        }

        return Array.FindAll(shuffled, chosen.Contains);
    }

    /// <summary>The hash of the item in each catalog so far, oldest first.</summary>
    public IReadOnlyList<ContentHash> VersionsOf(string id) => [.. _catalogs.Select(catalog => catalog.Find(id)!.Hash)];

    /// <summary>Publishes a catalog in which the most popular files, and the alert, have a line added.</summary>
    /// <returns>How many files changed.</returns>
    public async Task<int> UpdateAsync(CancellationToken cancellation)
    {
        var library = _workspace["library"];
        foreach (var item in _catalogs[0].Items.Where(item => !File.Exists(Path.Combine(library, item.Id))))
        {
            await using var original = File.OpenRead(Path.Combine(_source, item.Id));
            await using var copy = Create(Path.Combine(library, item.Id));
            await original.CopyToAsync(copy, cancellation);
        }

        var changing = InDemand.Take(FilesPerUpdate).Union(_catalogs[0].Pinned.Select(item => _catalogs[0][item].Id)).ToList();
        foreach (var id in changing)
        {
            await File.AppendAllTextAsync(Path.Combine(library, id), $"\nUpdate {_catalogs.Count}.\n", cancellation);
        }

        var build = await CatalogBuilder.BuildAsync(SignedBuild(library, _workspace), cancellation);
        _catalogs = _catalogs.Add(build.Catalog);
        return changing.Count;
    }

    public ValueTask DisposeAsync() => _server.DisposeAsync();

    private static BuildRequest SignedBuild(string library, Workspace workspace) => new(library, workspace["origin"])
    {
        KeyFile = ScenarioBundles.CatalogKeyIn(workspace),
        MetadataFile = File.Exists(workspace[MetadataFile]) ? workspace[MetadataFile] : null,
    };

    /// <summary>
    /// Text, so that a visitor to a portal can open it; numbered lines, so that a misplaced chunk changes the hash.
    /// </summary>
    private static string Generate(string folder, ContentSettings contents, CancellationToken cancellation)
    {
        for (var number = 1; number <= contents.Count; number++)
        {
            cancellation.ThrowIfCancellationRequested();
            using var file = Create(Path.Combine(folder, Categories[number % Categories.Length], $"Sample_{number:000}.txt"));
            for (var line = 1; file.Position < contents.Bytes; line++)
            {
                file.Write(Encoding.ASCII.GetBytes($"File {number}, line {line}. Sample text for a simulated flight.\n"));
            }

            file.SetLength(contents.Bytes);
        }

        return folder;
    }

    private static FileStream Create(string path)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        return File.Create(path, bufferSize: 64 << 10);
    }
}
