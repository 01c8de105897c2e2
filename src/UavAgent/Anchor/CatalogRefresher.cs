using UavAgent.Core.Library;
using UavAgent.Origin;

namespace UavAgent.Anchor;

/// <summary>Asks the origin for a newer catalog now and then, and with back-off while that fails.</summary>
internal sealed class CatalogRefresher(AnchorHost host, OriginClient origin)
{
    /// <summary>A node with no catalog serves nothing, so it never waits longer than this to ask again.</summary>
    private static readonly TimeSpan LongestPauseWithout = TimeSpan.FromSeconds(10);

    private static readonly TimeSpan LongestRetryAfter = TimeSpan.FromHours(1);

    /// <summary>A lost document is paid for once, or a card that cannot keep it would spend the budget.</summary>
    private CatalogStamp? _fetchedAgain;

    public async Task RunAsync(CancellationToken cancellation)
    {
        var usual = host.Parts.Options.CatalogRefresh;
        var backOff = TimeSpan.Zero;
        while (true)
        {
            var fetch = await RefreshAsync(cancellation);
            var longest = host.Catalog == Catalog.Empty ? Shorter(usual, LongestPauseWithout) : usual;
            backOff = fetch.Outcome is CatalogOutcome.Updated or CatalogOutcome.Unchanged ? TimeSpan.Zero
                : Shorter(longest, backOff == TimeSpan.Zero ? TimeSpan.FromSeconds(0.5) : 2 * backOff);

            // A catalog that was refused will be refused again, and each look at it is paid for.
            var pause = backOff == TimeSpan.Zero || fetch.Outcome == CatalogOutcome.Refused ? longest : backOff;
            var asked = Shorter(fetch.RetryAfter, LongestRetryAfter);
            await Task.Delay(Shorter(asked > pause ? asked : pause, TimeSpan.FromDays(30)), host.Parts.Time, cancellation);
        }
    }

    private static TimeSpan Shorter(TimeSpan one, TimeSpan other) => one < other ? one : other;

    private async Task<CatalogFetch> RefreshAsync(CancellationToken cancellation)
    {
        var ours = host.Catalog.Stamp;
        var isLost = ours != _fetchedAgain && host.Catalogs.HasLostDocument && host.Parts.Store.Health.Problem is null;
        var fetch = await origin.FetchCatalogAsync(isLost ? default : ours, cancellation);
        cancellation.ThrowIfCancellationRequested();
        if (fetch.Catalog is { } catalog)
        {
            _fetchedAgain = isLost ? ours : _fetchedAgain;
            await host.Catalogs.AcceptAsync(catalog, fetch.Document);
        }

        await host.Loop.DoAsync(() => host.Anchor.SpendUplink(fetch.Bytes));
        host.Parts.Problems.Set("Catalog refresh", fetch.Cause);
        return fetch;
    }
}
