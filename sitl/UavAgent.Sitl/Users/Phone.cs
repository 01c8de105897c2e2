using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Security.Cryptography;
using UavAgent.Core.Anchor;
using UavAgent.Core.Library;

namespace UavAgent.Sitl.Users;

/// <summary>Fetches an item as a user would, and takes the anchor's word for nothing but where the body came from.</summary>
/// <param name="versionsOf">The hash of each version of an item that the origin has published, oldest first.</param>
internal sealed class Phone(HttpClient http, Func<string, IReadOnlyList<ContentHash>> versionsOf)
{
    public async Task<Outcome> FetchAsync(Uri portal, string id, TimeSpan tad, CancellationToken giveUp)
    {
        var path = string.Join('/', id.Split('/').Select(Uri.EscapeDataString));
        var address = new Uri(portal, string.Create(CultureInfo.InvariantCulture, $"/content/{path}?tad={tad.TotalSeconds}"));
        var waited = Stopwatch.StartNew();
        try
        {
            using var response = await http.GetAsync(address, HttpCompletionOption.ResponseHeadersRead, giveUp);
            var delay = waited.Elapsed;
            if (response.StatusCode != HttpStatusCode.OK)
            {
                return Outcome.Unserved($"HTTP {(int)response.StatusCode}");
            }

            var hash = new ContentHash(await SHA256.HashDataAsync(await response.Content.ReadAsStreamAsync(giveUp), giveUp));
            var versions = versionsOf(id);
            return !versions.Contains(hash) ? Outcome.Unserved(Outcome.Corrupt)
                : SourceOf(response) is { } source ? new Outcome(source, delay) { IsUpdated = hash != versions[0] }
                : Outcome.Unserved("no source in Cache-Status");
        }
        catch (OperationCanceledException)
        {
            return Outcome.Unserved("gave up waiting");
        }
        catch (Exception error) when (error is HttpRequestException or IOException)
        {
            return Outcome.Unserved("connection lost");
        }
    }

    private static Source? SourceOf(HttpResponseMessage response)
    {
        var parameters = response.Headers.TryGetValues("Cache-Status", out var values)
            ? values.Last().Split(';', StringSplitOptions.TrimEntries)
            : [];
        return parameters.Select(parameter => parameter switch
        {
            "hit" => Source.Cache,
            "detail=neighbour" => Source.Neighbour,
            "detail=ferry" => Source.Ferry,
            "detail=uplink" => Source.Uplink,
            _ => (Source?)null,
        }).FirstOrDefault(source => source is not null);
    }
}
