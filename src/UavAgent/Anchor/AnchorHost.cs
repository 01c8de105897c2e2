using UavAgent.Core;
using UavAgent.Core.Anchor;
using UavAgent.Core.Bodies;
using UavAgent.Core.Library;
using UavAgent.Hosting;
using UavAgent.Mavlink.Vehicle;
using UavAgent.Origin;
using UavAgent.Peering;
using UavAgent.Web;

namespace UavAgent.Anchor;

/// <summary>What an anchor has that a ferry has not: requests, and an uplink.</summary>
internal sealed class AnchorHost : NodeHost, IAnchorOutput
{
    /// <summary>A smaller download measures the link's delay rather than its rate.</summary>
    private const long RateSampleBytes = 100_000;

    private const int MissesForAnEstimate = 20;

    private readonly OriginClient? _origin;
    private double? _uplinkRate;

    /// <param name="origin">Null with no uplink.</param>
    public AnchorHost(NodeParts parts, OriginClient? origin)
        : base(parts)
    {
        _origin = origin;
        Desk = new AnchorDesk(this);
        Training = new TrainingThread(parts.Options.TrainingCpuShare, parts.Time, cause => parts.Problems.Set("Training", cause));
        Audience = new AudienceWatch(this);
    }

    public AnchorDesk Desk { get; }

    public TrainingThread Training { get; }

    public AudienceWatch Audience { get; }

    public PeerListener? Listener { get; set; }

    public AnchorNode Anchor => (AnchorNode)Node;

    public void Ended(in RequestOutcome outcome)
    {
        Parts.Journal.Ended(outcome);
        Desk.Tickets.End(outcome);
        Changed = true;
    }

    public override NodeStatus Describe(NodeStatus status)
    {
        var (tally, uplink, budget) = (Anchor.Tally, Anchor.Uplink, Anchor.Settings.DailyUplinkBytes);
        var served = tally.Requests - tally.ServedBy(Source.Unserved);
        return status with
        {
            Policy = Parts.Options.Policy.Name,
            Requests = tally.Requests,
            Served = new ServedCounts(
                tally.ServedBy(Source.Cache),
                tally.ServedBy(Source.Neighbour),
                tally.ServedBy(Source.Ferry),
                tally.ServedBy(Source.Uplink),
                tally.ServedBy(Source.Unserved)),
            Pending = Anchor.PendingRequests,
            Available = tally.Available,
            MeanDelaySeconds = served == 0 ? null : tally.DelaySeconds / served,
            UplinkBytes = tally.UplinkBytes,
            Uplink = new UplinkStatus(
                uplink.State, uplink.Cause, uplink.Fetches, uplink.SpentToday, budget == long.MaxValue ? null : budget),
            Cluster = [.. Anchor.Cluster.Members.Select(member => new ClusterMember(member.Name, member.Route.Count))],
            CacheDuty = Anchor.Policy.OnDuty,
            RelayedRequests = Anchor.RelayedRequests,
            ActiveClients = Audience.Clients.Count(),
            Epochs = tally.Epochs,
            FederationRounds = Anchor.Policy.FederationRounds,
            WantsAnswered = tally.WantsAnswered,
            HomeItems = Anchor.Policy.HomeItems,
            PinnedItems = Catalog.Pinned.Count(Anchor.Holdings.Contains),
            ItemsWithdrawn = tally.ItemsWithdrawn,
            Cache = status.Cache with
            {
                Items = Anchor.Cache.Count,
                Bytes = Anchor.Cache.Bytes,
                Used = Anchor.Cache.Used,
                HeldBytes = Anchor.Hold.Bytes,
            },
        };
    }

    protected override Node CreateNode(Catalog catalog) =>
        new AnchorNode(Parts.Options.Anchor with { Background = Training }, catalog, Parts.Options.Policy, this);

    protected override Task<FetchResult> Download(RunningFetch fetch) =>
        Task.Run(() => _origin!.FetchAsync(fetch.Item, Parts.Store.Bodies, fetch.CountBytes, fetch.Cancellation));

    protected override void CatchUp() => Changed |= Desk.Hits.DrainInto(Anchor);

    protected override void NodeRestored() => Desk.Tickets.Restore([.. Anchor.OpenRequests()]);

    protected override void FetchStarted(RunningFetch fetch) =>
        Desk.Fetching[fetch.Item.Id] = Anchor.FetchingFrom(Catalog.IndexOf(fetch.Item.Id)) ?? Source.Uplink;

    protected override void Abandon(int item, RunningFetch fetch) => Desk.Fetching.TryRemove(fetch.Item.Id, out _);

    protected override void FetchEnding(RunningFetch fetch, FetchResult result, bool isCurrent)
    {
        if (isCurrent)
        {
            Desk.Fetching.TryRemove(fetch.Item.Id, out _);
        }

        if (fetch.Peer is not null)
        {
            return;
        }

        if (!isCurrent)
        {
            Anchor.SpendUplink(Math.Max(0, result.Bytes - fetch.Billed));
        }

        if (result.Bytes >= RateSampleBytes)
        {
            var rate = result.Bytes / Math.Max(0.001, (Now - fetch.Started).TotalSeconds);
            _uplinkRate = (rate + (_uplinkRate ?? rate)) / 2;
        }

        if (result.Outcome is FetchOutcome.Complete or FetchOutcome.Missing or FetchOutcome.Corrupt)
        {
            Parts.Problems.Set("Origin", result.Outcome == FetchOutcome.Complete ? null : result.Cause);
        }
    }

    protected override void Tick(VehicleState? vehicle)
    {
        foreach (var (item, fetch) in Fetches)
        {
            if (fetch.TakeUnbilled() is > 0 and var bytes)
            {
                Anchor.DownloadProgressed(item, bytes);
                Changed = true;
            }
        }

        // With no clock at all, what had expired when the catalog was published has still expired.
        Anchor.SetUtc(Parts.Clock.UtcNow ?? Catalog.Published);
        Changed |= Anchor.PendingRequests > 0;
        Parts.Problems.Set("Uplink", Anchor.Uplink.Cause);
        Parts.Problems.Set("Broker", Listener?.Problem);
        Audience.Tick();
        Desk.Outlook = ReadOutlook();
    }

    private Outlook ReadOutlook()
    {
        var (settings, traffic, tally) = (Anchor.Settings, Anchor.Traffic, Anchor.Tally);
        var misses = tally.Requests - tally.ServedBy(Source.Cache);
        var untilFerry = traffic.Sightings.Any(ferry => ferry.Left is null)
            ? TimeSpan.Zero
            : traffic.LastArrival + traffic.Interval - Node.Now;
        return new Outlook(
            settings.HasFerries,
            Anchor.Cluster.Gateway is null ? Anchor.Uplink.State : UplinkState.Up,
            settings.DailyUplinkBytes == long.MaxValue ? long.MaxValue : Math.Max(0, Anchor.Uplink.Left(pinned: false, Node.Now)),
            untilFerry < TimeSpan.Zero ? TimeSpan.Zero : untilFerry,
            _uplinkRate,
            misses < MissesForAnEstimate ? null : (double)tally.ServedBy(Source.Ferry) / misses);
    }
}
