using System.Buffers.Binary;
using UavAgent.Core.Bodies;
using UavAgent.Peering.Wire;

namespace UavAgent.Peering.Links;

/// <summary>
/// Answers a peer's requests, one body after another. The next starts while the last is still in flight, so small items fill
/// the window as a large one does. Only the link's sender reads the store, with one body open at a time.
/// </summary>
internal sealed class BodyServer(IBodyStore store) : IDisposable
{
    private readonly Lock _gate = new();
    private readonly SortedList<uint, BodyRequest> _requests = [];
    private (uint Id, Stream Stream)? _open;

    public SendWindow Window { get; } = new();

    public void Add(BodyRequest request)
    {
        lock (_gate)
        {
            if (_requests.Count == BodyFetcher.MaxFetches || !_requests.TryAdd(request.Id, request))
            {
                throw new InvalidDataException($"it repeated a request, or made more than {BodyFetcher.MaxFetches} at once");
            }
        }
    }

    public void Cancel(uint id)
    {
        lock (_gate)
        {
            _requests.Remove(id);
        }
    }

    public ReadOnlyMemory<byte>? NextPacket(PacketBuilder builder)
    {
        if (!Window.IsOpen)
        {
            return null;
        }

        if (TakeChunk() is not var (request, length))
        {
            CloseBody();
            return null;
        }

        BinaryPrimitives.WriteUInt32BigEndian(builder.Body, request.Id);
        if (!TryRead(request, builder.Body.Slice(Packet.FetchIdBytes, length)))
        {
            CloseBody();
            Cancel(request.Id);
            return builder.Finish(PacketKind.Unavailable, Packet.FetchIdBytes);
        }

        Window.Spend(length);
        return builder.Finish(PacketKind.Chunk, Packet.FetchIdBytes + length);
    }

    public void Dispose() => CloseBody();

    /// <summary>Returns the first request as it stood, and moves it on by one chunk.</summary>
    private (BodyRequest Request, int Length)? TakeChunk()
    {
        lock (_gate)
        {
            if (_requests.Count == 0)
            {
                return null;
            }

            var request = _requests.GetValueAtIndex(0);
            var length = (int)Math.Min(Packet.ChunkBytes, request.Size - request.Offset);
            if (request.Offset + length == request.Size)
            {
                _requests.RemoveAt(0);
            }
            else
            {
                _requests.SetValueAtIndex(0, request with { Offset = request.Offset + length });
            }

            return (request, length);
        }
    }

    private bool TryRead(BodyRequest request, Span<byte> chunk)
    {
        try
        {
            if (_open?.Id != request.Id)
            {
                CloseBody();
                _open = store.OpenRead(request.Hash) is { } opened ? (request.Id, opened) : null;
            }

            if (_open is not var (_, stream) || stream.Length != request.Size)
            {
                return false;
            }

            if (stream.Position != request.Offset)
            {
                stream.Position = request.Offset;
            }

            stream.ReadExactly(chunk);
            return true;
        }
        catch (Exception failure) when (failure is IOException or InvalidDataException or UnauthorizedAccessException)
        {
            // One rotten body must not cost the peer the rest of the contact.
            return false;
        }
    }

    private void CloseBody()
    {
        _open?.Stream.Dispose();
        _open = null;
    }
}
