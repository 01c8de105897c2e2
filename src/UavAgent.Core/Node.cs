using UavAgent.Core.Bodies;
using UavAgent.Core.Contacts;
using UavAgent.Core.Fleet;
using UavAgent.Core.Library;
using UavAgent.Core.Serialization;

namespace UavAgent.Core;

/// <summary>
/// An anchor or a ferry, as a deterministic state machine that opens no socket, file or clock. Events go in through these
/// methods, on one thread; actions come out through <see cref="INodeOutput"/>. The agent and the simulator both drive it:
/// 1. Optionally <see cref="Restore"/>, then <see cref="Adopt"/> any other bodies at hand.
/// 2. Call <see cref="Advance"/> before each event, and at <see cref="NextWake"/>. Time never goes backwards.
/// A node lives under one catalog. To change it, close the links, <see cref="Save()"/>, and restore a new node.
/// </summary>
internal abstract class Node(NodeRole role, Catalog catalog, IEnumerable<string> reportingAnchors, INodeOutput output)
{
    /// <summary>The version of what <see cref="Save()"/> writes, the policies' state included.</summary>
    public const int SnapshotFormat = 1;

    public static readonly TimeSpan Never = TimeSpan.MaxValue;

    public Catalog Catalog { get; } = catalog;

    public ReportBoard Reports { get; } = new(reportingAnchors);

    public TimeSpan Now { get; private set; }

    public abstract TimeSpan NextWake { get; }

    /// <summary>Set by the host from the flight controller, and passed on to peers.</summary>
    public Vitals? Vitals
    {
        get;
        set
        {
            field = value;
            VitalsChanged();
        }
    }

    /// <summary>Visits, ever. A link that drops and comes back during one visit counts once.</summary>
    public long Contacts { get; protected set; }

    public void Advance(TimeSpan now)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(now, Now);
        Now = now;
        if (now >= NextWake)
        {
            Wake();
        }
    }

    public abstract void PeerOpened(string peer, NodeRole peerRole);

    public abstract void Receive(string peer, PeerMessage message);

    /// <param name="silentFor">A drone that flies off is noticed only after a silence, which was no part of its stay.</param>
    public abstract void PeerClosed(string peer, TimeSpan silentFor = default);

    public abstract void FetchEnded(int item, FetchResult result);

    /// <summary>
    /// Offers a body that is in the store without the node's knowledge, as after a crash or a fill from a folder.
    /// </summary>
    public abstract void Adopt(int item);

    /// <summary>The store found the item's body damaged, and removed it.</summary>
    public abstract void BodyLost(int item);

    public byte[] Save() => Save(new MemoryStream()).ToArray();

    /// <summary>Saves into a buffer that is used again and again, since a large library's snapshot takes megabytes.</summary>
    /// <returns>Valid until the buffer's next use.</returns>
    public ReadOnlyMemory<byte> Save(MemoryStream buffer)
    {
        buffer.SetLength(0);
        using var writer = new ItemWriter(Catalog, ItemNaming.ByKey, buffer);
        writer.WriteCount(SnapshotFormat);
        writer.Write((byte)role);
        writer.WriteCount(Contacts);
        SaveRole(writer);
        Reports.Save(writer, Now);
        return buffer.GetBuffer().AsMemory(0, (int)buffer.Length);
    }

    /// <summary>
    /// Takes up a saved life, at any time and under any catalog. The time between is unknown, and counts as none.
    /// </summary>
    /// <param name="isStored">Whether the store still has a body.</param>
    /// <returns>False if the snapshot is of the other role, and was left unread.</returns>
    /// <exception cref="InvalidDataException">The snapshot is damaged, and this node must be discarded.</exception>
    /// <exception cref="RunFailedException">A newer release wrote it.</exception>
    public bool Restore(byte[] snapshot, TimeSpan now, Func<ContentHash, bool> isStored) =>
        ItemReader.Read(snapshot, Catalog, ItemNaming.ByKey, reader =>
        {
            if (reader.ReadCount() is > SnapshotFormat and var format)
            {
                throw new RunFailedException(
                    $"The saved state has format {format}, and this release reads up to {SnapshotFormat}. "
                    + "Install a newer release.");
            }

            if (reader.ReadByte() != (byte)role)
            {
                return false;
            }

            Now = now;
            Contacts = reader.ReadCount();
            RestoreRole(reader, isStored);
            Reports.Restore(reader, Now);
            return true;
        });

    protected abstract void Wake();

    protected virtual void VitalsChanged()
    {
    }

    protected abstract void SaveRole(ItemWriter writer);

    protected abstract void RestoreRole(ItemReader reader, Func<ContentHash, bool> isStored);

    /// <summary>Whether item numbers mean the same to the peer. If its catalog is newer, asks for it.</summary>
    protected bool SharesCatalog(string peer, Greeting greeting)
    {
        if (greeting.Catalog.Version > Catalog.Stamp.Version)
        {
            output.FetchCatalog(peer, greeting.Catalog);
        }

        return greeting.Catalog == Catalog.Stamp;
    }

    protected static TimeSpan Earlier(TimeSpan one, TimeSpan other) => one < other ? one : other;
}
