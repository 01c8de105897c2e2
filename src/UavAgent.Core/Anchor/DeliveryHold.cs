using UavAgent.Core.Library;

namespace UavAgent.Core.Anchor;

/// <summary>A delivered item, and the requests that have not collected it yet.</summary>
internal sealed class Parcel
{
    public List<(Waiter Waiter, Source Source)> Uncollected { get; } = [];

    /// <summary>The neighbours that have been told to fetch it.</summary>
    public List<string> Borrowers { get; } = [];

    public TimeSpan Delivered { get; set; }

    /// <summary>
    /// Whether the body is here only for these requests, and so takes the hold's space rather than the cache's.
    /// </summary>
    public bool Loose { get; set; }
}

/// <summary>
/// The bounded space beside the cache. Fetches reserve their size here before they start, and a delivery that the cache does
/// not keep stays here until it is collected. When space is short the oldest delivery goes, but never one so fresh that its
/// requester is probably still opening it: the new fetch waits instead.
/// </summary>
internal sealed class DeliveryHold(Catalog catalog, AnchorSettings settings, INodeOutput output)
{
    private static readonly TimeSpan Grace = TimeSpan.FromMinutes(1);

    private readonly Dictionary<int, Parcel> _parcels = [];
    private int _uncollected;

    public IReadOnlyDictionary<int, Parcel> Parcels => _parcels;

    /// <summary>Loose parcels and reservations.</summary>
    public long Bytes { get; private set; }

    public bool HoldsLoose(int item) => _parcels.Count > 0 && _parcels.TryGetValue(item, out var parcel) && parcel.Loose;

    public bool TryReserve(long bytes, TimeSpan now)
    {
        var fits = MakeRoom(bytes, now - Grace);
        Bytes += fits ? bytes : 0;
        return fits;
    }

    public void Release(long bytes) => Bytes -= bytes;

    public void Deliver(int item, Waiter waiter, Source source, TimeSpan now)
    {
        if (settings.HoldTime == TimeSpan.Zero)
        {
            return;
        }

        if (_uncollected >= settings.MaxPending && _parcels.Count > 1)
        {
            Discard(_parcels.Where(parcel => parcel.Key != item).MinBy(parcel => parcel.Value.Delivered).Key);
        }

        var parcel = Renew(item, now);
        if (parcel.Uncollected.Count < settings.MaxPending)
        {
            parcel.Uncollected.Add((waiter, source));
            _uncollected++;
        }
    }

    /// <summary>Keeps an item on board until a neighbour has fetched it.</summary>
    public void Lend(int item, string neighbour, TimeSpan now)
    {
        var borrowers = Renew(item, now).Borrowers;
        borrowers.Remove(neighbour);
        borrowers.Add(neighbour);
    }

    public void Return(int item, string neighbour)
    {
        if (_parcels.TryGetValue(item, out var parcel) && parcel.Borrowers.Remove(neighbour))
        {
            DiscardIfDone(item, parcel);
        }
    }

    public void ReturnAll(string neighbour) => _parcels.Keys.ToList().ForEach(item => Return(item, neighbour));

    /// <summary>
    /// Takes a body that the cache refused or evicted: it is held if someone has yet to collect it, and else dropped.
    /// </summary>
    public void TakeOver(int item, CatalogItem copy, TimeSpan now)
    {
        if (_parcels.Count > 0 && _parcels.TryGetValue(item, out var parcel) && ReferenceEquals(copy, catalog[item]))
        {
            if (MakeRoom(copy.Bytes, now - Grace))
            {
                parcel.Loose = true;
                Bytes += copy.Bytes;
                return;
            }

            Discard(item);
        }

        output.Dropped(copy);
    }

    /// <summary>The cache has taken a loose parcel's body.</summary>
    public void HandOver(int item)
    {
        _parcels[item].Loose = false;
        Bytes -= catalog[item].Bytes;
    }

    public void Collected(int item, ulong request)
    {
        if (_parcels.TryGetValue(item, out var parcel))
        {
            _uncollected -= parcel.Uncollected.RemoveAll(one => one.Waiter.Request == request);
            DiscardIfDone(item, parcel);
        }
    }

    public void DiscardStale(TimeSpan now)
    {
        foreach (var (item, parcel) in _parcels)
        {
            if (now - parcel.Delivered >= settings.HoldTime && parcel.Borrowers.Count == 0)
            {
                Discard(item);
            }
        }
    }

    public void Discard(int item)
    {
        if (!_parcels.Remove(item, out var parcel))
        {
            return;
        }

        _uncollected -= parcel.Uncollected.Count;
        if (parcel.Loose)
        {
            Bytes -= catalog[item].Bytes;
            output.Dropped(catalog[item]);
        }
    }

    private Parcel Renew(int item, TimeSpan now)
    {
        if (!_parcels.TryGetValue(item, out var parcel))
        {
            _parcels[item] = parcel = new Parcel();
        }

        parcel.Delivered = now;
        return parcel;
    }

    private void DiscardIfDone(int item, Parcel parcel)
    {
        if (parcel.Uncollected.Count == 0 && parcel.Borrowers.Count == 0)
        {
            Discard(item);
        }
    }

    /// <summary>
    /// Discards loose parcels delivered up to <paramref name="cutoff"/>, oldest first, if that makes enough room.
    /// </summary>
    private bool MakeRoom(long bytes, TimeSpan cutoff) => bytes <= settings.HoldBytes - Bytes || TryDiscardFor(bytes, cutoff);

    private bool TryDiscardFor(long bytes, TimeSpan cutoff)
    {
        var old = _parcels.Where(parcel => parcel.Value.Loose && parcel.Value.Delivered <= cutoff)
            .OrderBy(parcel => parcel.Value.Delivered).Select(parcel => parcel.Key).ToList();
        if (bytes - old.Sum(item => catalog[item].Bytes) > settings.HoldBytes - Bytes)
        {
            return false;
        }

        for (var next = 0; bytes > settings.HoldBytes - Bytes; next++)
        {
            Discard(old[next]);
        }

        return true;
    }
}
