using UavAgent.Peering.Wire;

namespace UavAgent.Peering.Links;

/// <summary>
/// Flow control from end to end. Brokers drop what a slow subscriber has not taken, so a sender stops once a window of data
/// is unacknowledged, and the receiver acknowledges only what it has dealt with. Messages and bodies have a window each.
/// </summary>
internal static class Window
{
    public const long Size = 8 * (Packet.ChunkBytes + PacketCost);

    /// <summary>Charged for each packet on top of its data, so that a window also bounds the number of packets.</summary>
    private const int PacketCost = 2048;

    public static long CostOf(int dataBytes) => dataBytes + PacketCost;
}

internal sealed class SendWindow
{
    private long _spent;
    private long _acknowledged;

    public bool IsOpen => InFlight < Window.Size;

    public long InFlight => Interlocked.Read(ref _spent) - Interlocked.Read(ref _acknowledged);

    public void Spend(int dataBytes) => Interlocked.Add(ref _spent, Window.CostOf(dataBytes));

    /// <returns>Whether the total has advanced.</returns>
    public bool Acknowledge(long total) =>
        total >= Interlocked.Read(ref _acknowledged) && total <= Interlocked.Read(ref _spent)
            ? Interlocked.Exchange(ref _acknowledged, total) != total
            : throw new InvalidDataException("it acknowledged what was not sent");
}

/// <param name="released">Called when there is more to acknowledge.</param>
internal sealed class ReceiveWindow(Action released)
{
    private long _admitted;
    private long _released;

    public long Released => Interlocked.Read(ref _released);

    public long Held => Interlocked.Read(ref _admitted) - Released;

    public void Admit(int dataBytes)
    {
        if (Held >= Window.Size)
        {
            throw new InvalidDataException("it sent more than the window allows");
        }

        Interlocked.Add(ref _admitted, Window.CostOf(dataBytes));
    }

    public void Release(int dataBytes)
    {
        Interlocked.Add(ref _released, Window.CostOf(dataBytes));
        released();
    }
}
