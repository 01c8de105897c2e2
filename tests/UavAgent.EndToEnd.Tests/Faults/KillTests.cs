using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using UavAgent.EndToEnd.Tests.Support;

namespace UavAgent.EndToEnd.Tests.Faults;

/// <summary>
/// An anchor and a ferry under steady demand, with caches small enough that downloads, transfers and epochs never stop. Each
/// round kills one of them after a seeded number of requests. UAV_SOAK_ROUNDS says how many rounds.
/// </summary>
public class KillTests
{
    private const int Items = 24, Users = 4;

    private readonly ConcurrentQueue<string> _wrong = new();
    private long _served;

    [Fact]
    public async Task Sigkill_AtRandomPoints_ServesNoWrongByte_LosesNothingThatWasSaved_AndRecoversAlone()
    {
        await using var bed = new TestBed();
        Enumerable.Range(0, Items).ToList().ForEach(item => bed.Add($"{item}", item % 3 == 0 ? 3000 : 100_000 * item));
        await bed.PublishAsync();
        var settings = $$"""
            "capacity": "4MB", "policy": "fedmab", "longestEpochSeconds": 0.3, "peers": { "listen": "127.0.0.1:{{Loopback.FreePort()}}" }
            """;
        var anchor = await (await bed.AnchorAsync("a", settings)).ServingAsync();
        var ferry = await bed.FerryAtAsync(anchor, "a", """  "capacity": "3MB"  """);
        foreach (var seed in Soak.Seeds(quick: 4))
        {
            TestContext.Current.TestOutputHelper.WriteLine($"Seed {seed}");
            var (random, killsFerry) = (new Random(seed), seed % 3 == 0);
            var known = await anchor.StatusAsync();
            using var leave = new CancellationTokenSource();
            var users = Enumerable.Range(0, Users)
                .Select(user => AskAsync(bed, anchor, new Random((seed * Users) + user), leave.Token))
                .ToList();
            var enough = Interlocked.Read(ref _served) + random.Next(1, 60);
            await Eventually.True(() => Interlocked.Read(ref _served) >= enough);

            // Every few rounds a save is waited for, so that there is something that must not be lost.
            var mustKeep = seed % 4 == 1 && !killsFerry;
            await anchor.UntilAsync(
                status => !mustKeep || (double?)status["savedAtSeconds"] > (double)known["uptimeSeconds"] + 0.1);
            (killsFerry ? ferry : anchor).Kill();
            await leave.CancelAsync();
            await Task.WhenAll(users);
            (anchor, ferry) = killsFerry
                ? (anchor, await bed.FerryAtAsync(anchor, "a", """  "capacity": "3MB"  """))
                : (await bed.AnchorAsync("a", settings), ferry);

            var status = await anchor.StatusAsync();
            Assert.Empty(_wrong);
            Assert.InRange((long)status["cache"]["used"], 0, 4_000_000);
            Assert.True(!mustKeep || (long)status["epochs"] >= (long)known["epochs"], $"{known}\n{status}");
            Assert.True(!mustKeep || Accepted(status) >= Accepted(known), $"{known}\n{status}");
            Assert.DoesNotContain("cannot be used", anchor.Log, StringComparison.Ordinal);
        }

        await anchor.UntilAsync(status => (int)status["pending"] == 0 && status["peers"]["inContact"].AsArray().Count == 1);
        for (var item = 0; item < Items; item++)
        {
            Assert.Equal(bed[$"{item}"], (await anchor.GetAsync($"{item}", tad: 0)).Body);
        }

        static long Accepted(System.Text.Json.Nodes.JsonNode status) => (long)status["requests"] + (long)status["pending"];
    }

    private async Task AskAsync(TestBed bed, AgentProcess anchor, Random random, CancellationToken leave)
    {
        while (!leave.IsCancellationRequested)
        {
            var id = $"{random.Next(Items)}";
            try
            {
                using var response = await anchor.Portal.GetAsync($"/content/{id}?tad=0", leave);
                if (!(await response.Content.ReadAsByteArrayAsync(leave)).AsSpan().SequenceEqual(bed[id]))
                {
                    _wrong.Enqueue($"Item {id} came with status {response.StatusCode} and other bytes.");
                }

                Interlocked.Increment(ref _served);
            }
            catch (Exception error) when (error is HttpRequestException or OperationCanceledException or SocketException)
            {
                // A response that the kill cut short is no complete body.
            }
        }
    }
}
