using System.Numerics;
using UavAgent.Core.Caching;
using UavAgent.Core.Fleet;
using UavAgent.Web.People;

namespace UavAgent.Anchor;

/// <summary>Tells the policy of the people around. Positions go on from here only as coarse offsets.</summary>
internal sealed class AudienceWatch(AnchorHost host)
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(5);

    private TimeSpan _due;

    public ActiveClients Clients { get; } = new(host.Parts.Time);

    /// <summary>On the node's thread.</summary>
    public void Tick()
    {
        if (host.Node.Now >= _due)
        {
            _due = host.Node.Now + Interval;
            host.Anchor.Policy.OnAudience(new Audience(Clients.Count()));
        }
    }

    /// <returns>False if the anchor does not know where it is.</returns>
    public Task<bool> TakeSurveyAsync(IReadOnlyList<GeoPoint> people) => host.Loop.AskAsync(() =>
    {
        var options = host.Parts.Options;
        if ((host.Node.Vitals?.Position ?? options.Fleet?.Anchors.FirstOrDefault(site => site.Name == options.Name)?.Position)
            is not { } centre)
        {
            return false;
        }

        host.Anchor.Policy.OnAudience(new Audience(Clients.Count(), [.. people.Select(person => CoarseOffset(centre, person))]));
        return true;
    });

    public static Vector2 CoarseOffset(GeoPoint centre, GeoPoint point)
    {
        var east = Math.IEEERemainder(point.Longitude - centre.Longitude, 360)
            * Math.Cos(double.DegreesToRadians(centre.Latitude));
        var metresPerDegree = (float)double.DegreesToRadians(GeoPoint.EarthRadiusMetres);
        return Audience.Coarsen(metresPerDegree * new Vector2((float)east, (float)(point.Latitude - centre.Latitude)));
    }
}
