using System.Buffers.Binary;
using System.Diagnostics.CodeAnalysis;
using UavAgent.Core.Bodies;
using UavAgent.Core.Fleet;
using UavAgent.Core.Library;
using UavAgent.Peering.Mqtt;
using UavAgent.Peering.Wire;

namespace UavAgent.Peering.Links;

/// <summary>
/// A contact after the greetings, the same at both ends. The connection's reader calls <see cref="Receive"/>, which never
/// waits. Three tasks do the rest: one sends, one hands messages to the owner, and one watches for silence and revocation.
/// Nothing is ever sent again. TCP loses nothing, so a gap means that a broker dropped a packet; the link then closes,
/// and the next contact resumes from the store.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "The token source holds no timer, and fetches use it after the end.")]
internal sealed class PeerLink : IPeerLink
{
    private static readonly TimeSpan ShortestBeat = TimeSpan.FromMilliseconds(25);

    private readonly Greeting _peer;
    private readonly PeerOptions _options;
    private readonly IPeerEvents _events;
    private readonly LinkSender _sender;
    private readonly MessageInbox _inbox;
    private readonly BodyFetcher _fetcher;
    private readonly ReceiveWindow _chunks;
    private readonly CancellationTokenSource _closing = new();
    private readonly TaskCompletionSource _reported = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private Ending? _ending;
    private uint _expectedSequence = 1;
    private long _lastProgress;
    private long _bytesReceived;

    public PeerLink(Greeting peer, Route route, PeerOptions options, IBodyStore store, IPeerEvents events)
    {
        (_peer, Route, _options, _events) = (peer, route, options, events);
        _inbox = new MessageInbox(options.MaxMessageBytes, Wake);
        _chunks = new ReceiveWindow(Progress);
        _sender = new LinkSender(route, store, options.MaxMessageBytes, () => (_inbox.Window.Released, _chunks.Released));
        _fetcher = new BodyFetcher(store, options.Counters, _chunks, QueueRequest, _closing.Token);
    }

    public string Name => _peer.Name;

    public NodeRole Role => _peer.Role;

    public long BytesSent => _sender.Bytes;

    public long BytesReceived => Interlocked.Read(ref _bytesReceived);

    public Route Route { get; }

    /// <summary>Ends when the owner has been told that the link is closed.</summary>
    public Task Reported => _reported.Task;

    public bool IsOpen => End is null;

    private Ending? End => Volatile.Read(ref _ending);

    public void Send(ReadOnlyMemory<byte> message)
    {
        if (message.Length > _options.MaxMessageBytes)
        {
            Close($"a message of {message.Length} bytes is over the limit of {_options.MaxMessageBytes}");
        }
        else if (IsOpen && !_sender.Messages.TryAdd(message.Span))
        {
            Close($"{Name} does not take messages as fast as they are sent");
        }

        Wake();
    }

    public async Task<FetchResult> FetchAsync(ContentHash hash, long bytes, CancellationToken cancellation)
    {
        var result = await _fetcher.FetchAsync(hash, bytes, cancellation);
        return result.Outcome == FetchOutcome.LinkFailed ? result with { Cause = End?.Reason } : result;
    }

    public void Close(string reason) => Finish(new Ending(reason, IsLocal: true));

    /// <summary>Ends a link whose peer can no longer be told.</summary>
    public void Lose(string reason) => Finish(new Ending(reason, IsLocal: false));

    /// <summary>Runs the link to its end, and returns the reason. Never throws.</summary>
    /// <param name="welcome">The listener's greeting; null at the dialer.</param>
    /// <param name="predecessor">Must end before the owner hears of this link.</param>
    public async Task<string> RunAsync(byte[]? welcome, Task predecessor)
    {
        var sending = Task.Run(() => SendAllAsync(welcome));
        var watching = WatchAsync();
        await predecessor.ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
        await DeliverAsync().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _reported.SetResult();
        await watching;
        await sending.WaitAsync(_options.FarewellTimeout, _options.Time)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return End!.Reason;
    }

    public void Receive(Packet packet)
    {
        if (packet.Contact != Route.Contact || !IsOpen)
        {
            _options.Counters.Count(PeerFault.Late);
            return;
        }

        Interlocked.Add(ref _bytesReceived, Packet.HeaderBytes + packet.Body.Length);
        var ahead = (int)(packet.Sequence - _expectedSequence);
        if (packet.Kind == PacketKind.Bye)
        {
            Lose($"{Name} closed the link: {packet.Reason}");
        }
        else if (ahead < 0)
        {
            _options.Counters.Count(PeerFault.Duplicate);
        }
        else if (ahead > 0)
        {
            _options.Counters.Count(PeerFault.Lost);
            Close($"a packet from {Name} was lost on the way");
        }
        else
        {
            _expectedSequence++;
            Handle(packet);
        }
    }

    private void Handle(Packet packet)
    {
        try
        {
            switch (packet.Kind)
            {
                case PacketKind.Ack:
                    HandleAck(packet.Body.Span);
                    return;
                case PacketKind.Fragment or PacketKind.LastFragment:
                    _inbox.Add(packet);
                    break;
                case PacketKind.Request:
                    _sender.Bodies.Add(BodyRequest.Read(packet.Body.Span));
                    Wake();
                    break;
                case PacketKind.Cancel:
                    _sender.Bodies.Cancel(packet.FetchId);
                    break;
                case PacketKind.Chunk or PacketKind.Unavailable:
                    _fetcher.Receive(packet);
                    break;
                default:
                    throw new InvalidDataException("it greeted twice");
            }

            Volatile.Write(ref _lastProgress, _options.Time.GetTimestamp());
        }
        catch (InvalidDataException violation)
        {
            _options.Counters.Count(PeerFault.Malformed);
            Close($"{Name} broke the protocol: {violation.Message}");
        }
    }

    private void HandleAck(ReadOnlySpan<byte> body)
    {
        var messages = _sender.Messages.Window.Acknowledge(BinaryPrimitives.ReadInt64BigEndian(body));
        var chunks = _sender.Bodies.Window.Acknowledge(BinaryPrimitives.ReadInt64BigEndian(body[sizeof(long)..]));
        if (messages || chunks)
        {
            Progress();
        }
        else if (_fetcher.IsWaitingForPeer
            && _sender.Bodies.Window.InFlight + _sender.Messages.Window.InFlight == 0
            && _options.Time.GetElapsedTime(Volatile.Read(ref _lastProgress)) > _options.StallTimeout)
        {
            // A bare heartbeat with nothing in flight either way: the link is not slow, the peer is stuck.
            Close($"{Name} is not sending what was asked for");
        }
    }

    private async Task DeliverAsync()
    {
        try
        {
            _events.Opened(this);
            await foreach (var message in _inbox.ReadAllAsync())
            {
                if (End is { IsLocal: true })
                {
                    break;
                }

                await _events.ReceivedAsync(this, message);
            }
        }
        catch (Exception failure)
        {
            Close($"{_options.Name} could not handle a message: {failure.Message}");
        }

        _events.Closed(this, End!.Reason);
    }

    private async Task SendAllAsync(byte[]? welcome)
    {
        try
        {
            await _sender.RunAsync(welcome);
        }
        catch (Exception failure)
        {
            Lose(MqttConnection.Describe(failure));
        }
    }

    /// <summary>Silence is counted in beats, so a pause of this process is not blamed on the peer.</summary>
    private async Task WatchAsync()
    {
        var patience = Math.Min(_options.SilenceTimeout.Ticks, _peer.SilenceTimeout.Ticks);
        var beat = TimeSpan.FromTicks(Math.Max(ShortestBeat.Ticks, patience / 4));
        using var timer = new PeriodicTimer(beat, _options.Time);
        using var stopping = _closing.Token.Register(timer.Dispose);
        var (heard, silence) = (Heard(), TimeSpan.Zero);
        while (await timer.WaitForNextTickAsync())
        {
            var now = Heard();
            (heard, silence) = (now, now == heard ? silence + beat : TimeSpan.Zero);
            if (silence >= _options.SilenceTimeout)
            {
                Close($"nothing was heard from {Name} for {_options.SilenceTimeout.TotalSeconds:0.#} s");
            }

            CloseIfRevoked();
            _sender.Beat();
        }

        long Heard() => Route.IsShared ? BytesReceived : Route.Connection.BytesReceived;
    }

    private void CloseIfRevoked()
    {
        try
        {
            if (_options.IsRevoked(_peer.Serial))
            {
                _options.Counters.Count(PeerFault.Refused);
                Close($"the certificate of {Name} is revoked");
            }
        }
        catch (Exception failure)
        {
            // The list is the owner's code. Were the watch to die of it, the link would never time out.
            Close($"{_options.Name} could not check for revocation: {failure.Message}");
        }
    }

    private void QueueRequest(PacketKind kind, byte[] body)
    {
        if (!_sender.TryQueue(kind, body))
        {
            Close($"{Name} does not take requests as fast as they are made");
        }

        Progress();
    }

    private void Progress()
    {
        Volatile.Write(ref _lastProgress, _options.Time.GetTimestamp());
        Wake();
    }

    private void Wake() => _sender.Wake();

    private void Finish(Ending ending)
    {
        if (Interlocked.CompareExchange(ref _ending, ending, null) is null)
        {
            _ = _closing.CancelAsync();
            _inbox.Complete();
            _sender.Stop(ending.IsLocal ? ending.Reason : null);
        }
    }

    /// <param name="IsLocal">This end chose to close: it says Bye, and wants no more messages.</param>
    private sealed record Ending(string Reason, bool IsLocal);
}
