using UavAgent.Core.Library;

namespace UavAgent.Storage.Tests.Support;

/// <summary>
/// A node's life as numbered steps, each of which stores a body, evicts an old one, and saves a snapshot that names the step.
/// Everything follows from the number, so whoever finds the store after a crash can work out what it must hold.
/// </summary>
internal static class Workload
{
    private const int Kept = 6, CatalogEvery = 4;

    public static Sample BodyOf(int step) => Sample.Of((step % 3) switch { 0 => 300_000, 1 => 20_000, _ => 60_000 }, step);

    public static byte[] StateOf(int step) =>
        [.. BitConverter.GetBytes(step), .. Sample.Of(40_000, 0).Bytes, .. Sample.Of(step % 4 == 0 ? 700_000 : 9000, step).Bytes];

    public static byte[] CatalogOf(int step) => Sample.Of(3000, step / CatalogEvery).Bytes;

    public static void Run(NodeStore store, int step)
    {
        // A torn partial fails once, and then starts from nothing.
        var body = BodyOf(step);
        Assert.True(store.TryPut(body, 25_000) || store.TryPut(body, 25_000));
        if (step > Kept)
        {
            store.Bodies.Delete(BodyOf(step - Kept).Hash);
        }

        store.SaveCatalog(CatalogOf(step));
        store.SaveState(StateOf(step));
    }

    /// <summary>Checks a store that stopped in the step after <paramref name="done"/>. Returns the step it holds.</summary>
    public static int AssertSurvived(NodeStore store, int done)
    {
        var state = store.LoadState();
        var saved = state is null ? 0 : BitConverter.ToInt32(state);
        Assert.InRange(saved, done, done + 1);
        Assert.Equal(saved == 0 ? null : StateOf(saved), state);
        byte[][] catalogs = [done == 0 ? null : CatalogOf(done), CatalogOf(done + 1)];
        Assert.Contains(store.LoadCatalog(), catalogs);

        store.AssertHolds(Enumerable.Range(1, done).TakeLast(Kept - 1).Select(BodyOf));
        Assert.All(store.Bodies.List(), body => Assert.Equal(body.Hash, ContentHash.Of(store.Read(body.Hash))));
        Assert.Equal((null, 0, 0), (store.Health.Problem, store.Health.Rebuilds, store.Health.BadBodies));
        return saved;
    }
}
