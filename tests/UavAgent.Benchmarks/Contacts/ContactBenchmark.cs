using System.Net;
using Microsoft.Extensions.Logging.Abstractions;
using UavAgent.Core;
using UavAgent.Core.Library;
using UavAgent.Storage;
using UavAgent.Storage.Bodies;
using UavAgent.Testing;

namespace UavAgent.Benchmarks.Contacts;

internal sealed class ContactBenchmark : IBenchmark
{
    private const int Runs = 5;
    private const int Megabyte = 1_000_000;
    private const int LinkBytesPerSecond = 5 * Megabyte;

    private readonly Random _random = new(1);

    public string Name => "contact";

    public string Summary => $"contacts with TLS on; the median of {Runs} runs, and their range";

    public async Task RunAsync(TextWriter output)
    {
        var rig = new ContactRig();
        await ReportAsync("5 MB/s, 40 ms: share filled by 1 MB items", "0.0%", ">= 90%", () => FillAsync(rig, Megabyte));
        await ReportAsync("5 MB/s, 40 ms: share filled by 20 KB items", "0.0%", ">= 75%", () => FillAsync(rig, 20_000));
        await ReportAsync("Round trips to the first content byte", "0.0", "<= 8", () => RoundTripsAsync(rig));

        List<double> raw = [];
        await ReportAsync("Loopback against raw TLS, in memory", "0.00x", ">= 0.5x", () => LoopbackInMemoryAsync(rig, raw));
        await ReportAsync("Loopback against raw TLS, store to store", "0.00x", ">= 0.5x", () => LoopbackOnDiskAsync(rig));
        output.WriteLine($"Raw TLS copied {ByteSize.Format(raw.Median())}/s.");

        async Task ReportAsync(string what, string format, string target, Func<Task<double>> measure)
        {
            // The first run warms up the JIT.
            List<double> runs = [];
            while (runs.Count <= Runs)
            {
                runs.Add(await measure());
            }

            var figures = runs.Skip(1).Order().Select(run => run.ToString(format, output.FormatProvider)).ToList();
            output.WriteLine($"{what,-46}{figures[Runs / 2],7}  ({figures[0]} to {figures[^1]})  target {target}");
        }
    }

    /// <summary>Four seconds' worth of content, from one node's store on disk into another's.</summary>
    private async Task<double> FillAsync(ContactRig rig, int size)
    {
        var bodies = Bodies(4 * LinkBytesPerSecond / size, size);
        var took = await StoreToStoreAsync(rig, bodies, anchor => new(anchor, LinkBytesPerSecond, TimeSpan.FromMilliseconds(40)));
        return (double)bodies.Count * size / LinkBytesPerSecond / took.TotalSeconds;
    }

    /// <summary>A long round trip, so that computing time counts for little. The body is one byte.</summary>
    private async Task<double> RoundTripsAsync(ContactRig rig)
    {
        var roundTrip = TimeSpan.FromMilliseconds(250);
        var store = new MemoryBodyStore();
        var (fromDial, _) = await rig.ContactAsync(
            store, new HashingSink(), [store.Add(Bodies(1, 1)[0])], 1, anchor => new(anchor, LinkBytesPerSecond, roundTrip));
        return fromDial / roundTrip;
    }

    private async Task<double> LoopbackInMemoryAsync(ContactRig rig, List<double> rawRates)
    {
        const int Rounds = 10;
        var (store, bodies) = (new MemoryBodyStore(), Bodies(50, Megabyte));
        var hashes = bodies.Select(store.Add).ToList();
        var raw = await rig.RawCopyAsync(Enumerable.Repeat(bodies, Rounds).SelectMany(round => round));
        var (_, took) = await rig.ContactAsync(
            store, new HashingSink(), Enumerable.Repeat(hashes, Rounds).SelectMany(round => round), Megabyte);
        rawRates.Add(Rounds * bodies.Count * Megabyte / raw.TotalSeconds);
        return raw / took;
    }

    private async Task<double> LoopbackOnDiskAsync(ContactRig rig)
    {
        var bodies = Bodies(100, Megabyte);
        return await rig.RawCopyAsync(bodies) / await StoreToStoreAsync(rig, bodies, shape: null);
    }

    private static async Task<TimeSpan> StoreToStoreAsync(ContactRig rig, List<byte[]> bodies, Func<IPEndPoint, ShapedLink> shape)
    {
        using var folder = new TempFolder();
        using var anchor = NodeStore.Open(folder["anchor"], new StoreOptions(), NullLogger.Instance);
        using var ferry = NodeStore.Open(folder["ferry"], new StoreOptions(), NullLogger.Instance);
        List<ContentHash> hashes = [];
        foreach (var body in bodies)
        {
            hashes.Add(await AddAsync(anchor.Bodies, body));
        }

        return (await rig.ContactAsync(anchor.Bodies, ferry.Bodies, hashes, bodies[0].Length, shape)).FromRequest;
    }

    private static async Task<ContentHash> AddAsync(BodyStore store, byte[] body)
    {
        var hash = ContentHash.Of(body);
        using var writer = await store.OpenWriteAsync(hash, body.Length, CancellationToken.None);
        writer.Append(body);
        return writer.Commit() ? hash : throw new InvalidOperationException("The store refused a sound body.");
    }

    private List<byte[]> Bodies(int count, int size)
    {
        var bodies = Enumerable.Range(0, count).Select(_ => new byte[size]).ToList();
        bodies.ForEach(_random.NextBytes);
        return bodies;
    }
}
