using System.Diagnostics;
using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Threading.Channels;
using UavAgent.Core.Bodies;
using UavAgent.Core.Fleet;
using UavAgent.Core.Library;
using UavAgent.Peering;
using UavAgent.Peering.Security;

namespace UavAgent.Benchmarks.Contacts;

/// <summary>An anchor and a ferry in this process, with mutual TLS between them.</summary>
internal sealed class ContactRig
{
    /// <summary>As many as the core asks for at once.</summary>
    private static readonly ParallelOptions Fetches = new() { MaxDegreeOfParallelism = 32 };

    private readonly PeerOptions _anchor;
    private readonly PeerOptions _ferry;

    public ContactRig()
    {
        using var fleet = FleetAuthority.Create();
        (_anchor, _ferry) = (Node("anchor", NodeRole.Anchor), Node("ferry", NodeRole.Ferry));

        PeerOptions Node(string name, NodeRole role)
        {
            var issued = fleet.Issue(name, role);
            return new PeerOptions(name, role, _ => NodeRole.Ferry)
            {
                Credentials = NodeCredentials.FromPem(fleet.CertificatePem, issued.CertificatePem, issued.KeyPem),
            };
        }
    }

    /// <summary>Dials, exchanges two messages as the core does, and fetches the bodies.</summary>
    /// <param name="shape">Puts a link in front of the anchor; null for loopback.</param>
    /// <returns>The time from the dial, and from the first request, until the last body is committed.</returns>
    public async Task<(TimeSpan FromDial, TimeSpan FromRequest)> ContactAsync(
        IBodyStore from, IBodyStore to, IEnumerable<ContentHash> bodies, int size, Func<IPEndPoint, ShapedLink> shape = null)
    {
        await using var listener = await PeerListener.StartAsync(_anchor, from, new Echo(), new(IPAddress.Loopback, 0));
        using var shaped = shape?.Invoke(listener.EndPoint);
        var ferry = new Inbox();
        var clock = Stopwatch.StartNew();
        var address = (shaped?.EndPoint ?? listener.EndPoint).ToString();
        var contact = new PeerDialer(_ferry, to, ferry).ContactAsync(_anchor.Name, address, CancellationToken.None);
        if (await Task.WhenAny(ferry.Link.Task, contact) == contact)
        {
            throw new InvalidOperationException((await contact).Cause);
        }

        var link = await ferry.Link.Task;
        for (var exchange = 0; exchange < 2; exchange++)
        {
            link.Send(new byte[1000]);
            await ferry.Messages.Reader.ReadAsync();
        }

        var requested = clock.Elapsed;
        await Parallel.ForEachAsync(bodies, Fetches, async (hash, cancellation) =>
        {
            var result = await link.FetchAsync(hash, size, cancellation);
            if (result != new FetchResult(FetchOutcome.Complete, size))
            {
                throw new InvalidOperationException($"A fetch did not move its whole body: {result}");
            }
        });

        var finished = clock.Elapsed;
        link.Close("measured");
        await contact;
        return (finished, finished - requested);
    }

    /// <summary>The reference: the same bytes through an SslStream in 64 KiB writes, neither hashed nor kept.</summary>
    public async Task<TimeSpan> RawCopyAsync(IEnumerable<byte[]> bodies)
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        using var near = new TcpClient { NoDelay = true };
        await near.ConnectAsync((IPEndPoint)listener.LocalEndpoint);
        using var far = await listener.AcceptTcpClientAsync();
        far.NoDelay = true;
        await using SslStream reader = new(near.GetStream()), writer = new(far.GetStream());
        await Task.WhenAll(
            reader.AuthenticateAsClientAsync(FleetTls.Client(_ferry, _anchor.Name)),
            writer.AuthenticateAsServerAsync(FleetTls.Server(_anchor.Credentials)));

        var clock = Stopwatch.StartNew();
        var reading = Task.Run(() => reader.CopyToAsync(Stream.Null));
        foreach (var body in bodies)
        {
            for (var offset = 0; offset < body.Length; offset += 64 * 1024)
            {
                await writer.WriteAsync(body.AsMemory(offset, Math.Min(64 * 1024, body.Length - offset)));
            }
        }

        await writer.ShutdownAsync();
        await reading;
        return clock.Elapsed;
    }

    private sealed class Echo : IPeerEvents
    {
        public void Opened(IPeerLink link)
        {
            // The ferry speaks first.
        }

        public ValueTask ReceivedAsync(IPeerLink link, ReadOnlyMemory<byte> message)
        {
            link.Send(message);
            return ValueTask.CompletedTask;
        }

        public void Closed(IPeerLink link, string reason)
        {
            // The ferry reports a failure.
        }
    }

    private sealed class Inbox : IPeerEvents
    {
        public TaskCompletionSource<IPeerLink> Link { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public Channel<ReadOnlyMemory<byte>> Messages { get; } = Channel.CreateBounded<ReadOnlyMemory<byte>>(1);

        public void Opened(IPeerLink link) => Link.SetResult(link);

        public ValueTask ReceivedAsync(IPeerLink link, ReadOnlyMemory<byte> message) => Messages.Writer.WriteAsync(message);

        public void Closed(IPeerLink link, string reason) => Messages.Writer.Complete(new IOException(reason));
    }
}
