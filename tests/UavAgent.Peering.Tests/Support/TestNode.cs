using System.Collections.Concurrent;
using System.Net;
using UavAgent.Core.Bodies;
using UavAgent.Core.Fleet;
using UavAgent.Core.Library;
using UavAgent.Peering.Security;

namespace UavAgent.Peering.Tests.Support;

/// <summary>A node that records what its links tell it. Names that start with "anchor" or "ferry" are on its roster.</summary>
internal sealed class TestNode : IPeerEvents, IAsyncDisposable
{
    private readonly CancellationTokenSource _stop = new();
    private readonly ConcurrentBag<Task> _contacts = [];

    public TestNode(string name, FleetAuthority fleet = null)
    {
        var role = RoleOf(name) ?? NodeRole.Ferry;
        Options = new PeerOptions(name, role, RoleOf)
        {
            Credentials = fleet?.CredentialsFor(name, role),
            RevokedSerials = () => Revoked,

            // Longer than any test, so that only the tests of a timeout ever meet one.
            ConnectTimeout = 2 * Eventually.Limit,
            HandshakeTimeout = 2 * Eventually.Limit,
            SilenceTimeout = 2 * Eventually.Limit,
            FarewellTimeout = 2 * Eventually.Limit,
        };
        Bodies = Store;
    }

    public PeerOptions Options { get; set; }

    public MemoryBodyStore Store { get; } = new();

    /// <summary>What the links use: <see cref="Store"/>, or a wrapper of it.</summary>
    public IBodyStore Bodies { get; set; }

    public ConcurrentBag<string> Revoked { get; } = [];

    public PeerListener Listener { get; private set; }

    public string Address { get; private set; }

    public ConcurrentQueue<IPeerLink> Links { get; } = new();

    public ConcurrentQueue<byte[]> Messages { get; } = new();

    public ConcurrentQueue<string> Reasons { get; } = new();

    public ConcurrentQueue<string> Events { get; } = new();

    public Func<IPeerLink, ReadOnlyMemory<byte>, Task> OnMessage { get; set; }

    public long this[PeerFault fault] => Options.Counters[fault];

    public static byte[] Bytes(int length, int seed = 1)
    {
        var bytes = new byte[length];
        new Random(seed).NextBytes(bytes);
        return bytes;
    }

    public Body Add(int length, int seed = 1) => new(Store.Add(Bytes(length, seed)), length);

    public async Task<TestNode> ListenAsync()
    {
        Listener = await PeerListener.StartAsync(Options, Bodies, this, new IPEndPoint(IPAddress.Loopback, 0));
        Address = Listener.EndPoint.ToString();
        return this;
    }

    public async Task<TestNode> ListenThroughAsync(string broker)
    {
        (Listener, Address) = (PeerListener.StartExternal(Options, Bodies, this, broker), broker);
        await Eventually.True(() => Listener.Problem is null);
        return this;
    }

    public Task<ContactResult> DialAsync(TestNode anchor, string address = null) =>
        DialAsync(anchor.Options.Name, address ?? anchor.Address);

    public Task<ContactResult> DialAsync(string anchor, string address) => Dial(this, anchor, address);

    /// <summary>Dials, and returns once this end's link is open.</summary>
    public async Task<Contact> ConnectAsync(TestNode anchor, string address = null)
    {
        var watcher = new OpenWatcher(this);
        var result = Dial(watcher, anchor.Options.Name, address ?? anchor.Address);
        await Task.WhenAny(watcher.Link.Task, result);
        Assert.True(watcher.Link.Task.IsCompleted, result.IsCompleted ? (await result).ToString() : null);
        return new Contact(await watcher.Link.Task, result);
    }

    public async Task<IPeerLink> LinkAsync(int index = 0)
    {
        await Eventually.True(() => Links.Count > index);
        return Links.ElementAt(index);
    }

    public async Task<string> ReasonAsync()
    {
        await Eventually.True(() => !Reasons.IsEmpty);
        return Reasons.First();
    }

    public void Opened(IPeerLink link)
    {
        Events.Enqueue($"opened {link.Name}");
        Links.Enqueue(link);
    }

    public async ValueTask ReceivedAsync(IPeerLink link, ReadOnlyMemory<byte> message)
    {
        Messages.Enqueue(message.ToArray());
        await (OnMessage?.Invoke(link, message) ?? Task.CompletedTask);
    }

    public void Closed(IPeerLink link, string reason)
    {
        Events.Enqueue($"closed {link.Name}");
        Reasons.Enqueue(reason);
    }

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await Task.WhenAll(_contacts);
        if (Listener is not null)
        {
            await Listener.DisposeAsync().AsTask().WaitAsync(Eventually.Limit);
        }

        Assert.Equal(Links.Count, Reasons.Count);
    }

    private static NodeRole? RoleOf(string name) =>
        name.StartsWith("anchor", StringComparison.Ordinal) ? NodeRole.Anchor
        : name.StartsWith("ferry", StringComparison.Ordinal) ? NodeRole.Ferry
        : null;

    private Task<ContactResult> Dial(IPeerEvents events, string anchor, string address)
    {
        var contact = new PeerDialer(Options, Bodies, events).ContactAsync(anchor, address, _stop.Token)
            .WaitAsync(Eventually.Limit);
        _contacts.Add(contact);
        return contact;
    }

    private sealed class OpenWatcher(IPeerEvents node) : IPeerEvents
    {
        public TaskCompletionSource<IPeerLink> Link { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public void Opened(IPeerLink link)
        {
            node.Opened(link);
            Link.SetResult(link);
        }

        public ValueTask ReceivedAsync(IPeerLink link, ReadOnlyMemory<byte> message) => node.ReceivedAsync(link, message);

        public void Closed(IPeerLink link, string reason) => node.Closed(link, reason);
    }
}

internal sealed record Contact(IPeerLink Link, Task<ContactResult> Result);

internal readonly record struct Body(ContentHash Hash, long Size);
