using Microsoft.AspNetCore.Http;
using UavAgent.Core;
using UavAgent.Core.Anchor;
using UavAgent.Core.Library;

namespace UavAgent.Web.Limits;

/// <summary>One of the two is null.</summary>
internal readonly record struct Admission(Task<Ticket>? Ticket, Problem? Refusal = null);

/// <summary>
/// The only way from the public port to the anchor's requests and its learner.
/// 1. A hit counts once in a viewing, and a client cannot make it look urgent.
/// 2. A miss joins the client's waiting request for the item, unless it brings the deadline forward.
/// 3. Any other miss is a new request, if the client's requests of the last hour leave room for it.
/// An exempt address stands for many people, so only its Range requests are taken for one viewing.
/// </summary>
internal sealed class RequestLedger(IContentDesk desk, PortalOptions options, TimeProvider time)
{
    private static readonly TimeSpan Hour = TimeSpan.FromHours(1);

    private readonly Lock _lock = new();
    private readonly LimitOptions _limits = options.Limits;
    private readonly ViewingFilter _viewings = new(options.Limits.Repeat, time);
    private readonly RecentTable<Client, List<Entry>> _clients = new(options.Limits.Clients);
    private readonly RecentTable<(Client, string), Task<Ticket>> _exemptViewings = new(options.Limits.Clients);
    private readonly long _started = time.GetTimestamp();

    private TimeSpan Now => time.GetElapsedTime(_started);

    public void CountHit(HttpContext context, CatalogItem item, TimeSpan tad)
    {
        var client = Client.Of(context, _limits);
        if (!_viewings.Touch(client, item.Id) || (client.IsExempt && context.Request.Headers.Range.Count == 0))
        {
            desk.RecordHit(item, !client.IsExempt && IsUrgent(item, tad) ? options.TadOf(item) : tad);
        }
    }

    /// <summary>Notes that a viewing, whose request was counted when it missed, is going on.</summary>
    public void Continue(HttpContext context, CatalogItem item) => _viewings.Touch(Client.Of(context, _limits), item.Id);

    public Admission Admit(HttpContext context, CatalogItem item, TimeSpan tad)
    {
        var client = Client.Of(context, _limits);
        _viewings.Touch(client, item.Id);
        if (client.IsExempt && context.Request.Headers.Range.Count == 0)
        {
            return new Admission(desk.RequestAsync(item, tad).AsTask());
        }

        lock (_lock)
        {
            return client.IsExempt ? AdmitRange(client, item, tad) : AdmitLimited(client, item, tad);
        }
    }

    /// <summary>The client's recent requests, newest first.</summary>
    public IReadOnlyList<Ticket> TicketsOf(HttpContext context)
    {
        lock (_lock)
        {
            return _clients.TryGet(Client.Of(context, _limits), out var entries)
                ? [.. Prune(entries).Select(entry => entry.Ticket).Where(made => made.IsCompletedSuccessfully)
                    .Select(made => made.Result).Reverse()]
                : [];
        }
    }

    private static bool IsWaiting(Task<Ticket> ticket) =>
        !ticket.IsCompleted || (ticket.IsCompletedSuccessfully && !ticket.Result.Outcome.IsCompleted);

    private static bool WasRefused(Task<Ticket> ticket) =>
        ticket.IsCompletedSuccessfully
        && ticket.Result.Outcome is { IsCompletedSuccessfully: true, Result.Source: Source.Unserved };

    private static Problem Refuse(string limit, string value, TimeSpan retryAfter) =>
        new(StatusCodes.Status429TooManyRequests, limit, retryAfter, value);

    private bool IsUrgent(CatalogItem item, TimeSpan tad) => tad < _limits.Urgent && tad < options.TadOf(item);

    private Admission AdmitRange(Client client, CatalogItem item, TimeSpan tad)
    {
        if (!_exemptViewings.TryGet((client, item.Id), out var ticket) || !IsWaiting(ticket))
        {
            _exemptViewings.Set((client, item.Id), ticket = desk.RequestAsync(item, tad).AsTask());
        }

        return new Admission(ticket);
    }

    private Admission AdmitLimited(Client client, CatalogItem item, TimeSpan tad)
    {
        if (!_clients.TryGet(client, out var entries))
        {
            _clients.Set(client, entries = []);
        }

        var waiting = Prune(entries).FindLast(entry => entry.Id == item.Id && IsWaiting(entry.Ticket));
        if (waiting is not null && waiting.Deadline <= Now + tad)
        {
            return new Admission(waiting.Ticket);
        }

        if (Check(entries, item, tad, isWaiting: waiting is not null) is { } refusal)
        {
            return new Admission(null, refusal);
        }

        var bytes = waiting is null ? item.Bytes : 0;
        entries.Add(new Entry(item.Id, bytes, Now, Now + tad, IsUrgent(item, tad), desk.RequestAsync(item, tad).AsTask()));
        return new Admission(entries[^1].Ticket);
    }

    private Problem? Check(List<Entry> entries, CatalogItem item, TimeSpan tad, bool isWaiting)
    {
        var now = Now;
        var recent = entries.FindAll(entry => now - entry.Made < Hour);
        var pending = entries.Where(entry => IsWaiting(entry.Ticket)).DistinctBy(entry => entry.Id).Count();
        if (!isWaiting && pending >= _limits.PendingPerClient)
        {
            return Refuse("pendingPerClient", $"{_limits.PendingPerClient}", TimeSpan.FromMinutes(1));
        }

        // The request that crosses this limit is let through, or an item larger than the limit could never be had.
        var paid = recent.FindAll(entry => entry.Bytes > 0 && !WasRefused(entry.Ticket));
        if (!isWaiting && paid.Sum(entry => entry.Bytes) >= _limits.BytesPerHour)
        {
            return Refuse("bytesPerHour", ByteSize.Format(_limits.BytesPerHour), UntilRoom(paid));
        }

        return Full("requestsPerHour", _limits.RequestsPerHour, recent)
            ?? Full("requestsPerItem", _limits.RequestsPerItem, recent.FindAll(entry => entry.Id == item.Id))
            ?? (IsUrgent(item, tad) ? Full("urgentPerHour", _limits.UrgentPerHour, recent.FindAll(entry => entry.Urgent)) : null);

        Problem? Full(string name, int limit, List<Entry> counted) =>
            counted.Count >= limit ? Refuse(name, $"{limit}", UntilRoom(counted)) : null;

        TimeSpan UntilRoom(List<Entry> counted) => counted.Count > 0 ? counted[0].Made + Hour - now : Hour;
    }

    private List<Entry> Prune(List<Entry> entries)
    {
        var now = Now;
        entries.RemoveAll(entry => now - entry.Made >= Hour && !IsWaiting(entry.Ticket));
        return entries;
    }

    /// <param name="Bytes">Zero if the request only hurries an earlier one.</param>
    private sealed record Entry(string Id, long Bytes, TimeSpan Made, TimeSpan Deadline, bool Urgent, Task<Ticket> Ticket);
}
