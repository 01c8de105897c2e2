namespace UavAgent.Web.Limits;

/// <summary>
/// Remembers when each client last touched each item, so that one viewing counts once however many requests it takes.
/// Every hit comes through here, so it is a fixed array with no lock: a slot holds a 32-bit tag and a time in seconds.
/// A collision forgets the older viewing, which may then count twice. The hashes are seeded afresh by every process.
/// </summary>
internal sealed class ViewingFilter(TimeSpan window, TimeProvider time)
{
    private const int Slots = 1 << 17;

    private readonly ulong[] _slots = new ulong[Slots];
    private readonly long _started = time.GetTimestamp();

    /// <returns>Whether the client has touched the item within the window.</returns>
    public bool Touch(Client client, string id)
    {
        var item = id.GetHashCode(StringComparison.Ordinal);
        var tag = (uint)HashCode.Combine(item, client.Address) | 1;
        var now = (uint)time.GetElapsedTime(_started).TotalSeconds;
        var slot = HashCode.Combine(client.Address, item) & (Slots - 1);
        var before = Interlocked.Exchange(ref _slots[slot], ((ulong)tag << 32) | now);
        return before >> 32 == tag && now - (double)(uint)before < window.TotalSeconds;
    }
}
