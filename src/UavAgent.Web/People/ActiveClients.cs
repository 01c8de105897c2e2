using System.Net;
using Microsoft.AspNetCore.Builder;

namespace UavAgent.Web.People;

/// <summary>
/// Counts the addresses that have used the public port lately, without a lock and without keeping any of them. Each stamps the
/// slot that it hashes to, and the count follows from how many slots are fresh (linear counting).
/// </summary>
internal sealed class ActiveClients(TimeProvider time)
{
    public static readonly TimeSpan Window = TimeSpan.FromMinutes(5);

    private const int Slots = 1 << 14;

    private readonly int[] _freshUntil = new int[Slots];
    private readonly long _started = time.GetTimestamp();

    private int Seconds => (int)time.GetElapsedTime(_started).TotalSeconds;

    /// <summary>Call it before the routes are mapped.</summary>
    public WebApplication Watch(WebApplication app)
    {
        app.Use(next => context =>
        {
            See(context.Connection.RemoteIpAddress ?? IPAddress.None);
            return next(context);
        });
        return app;
    }

    public void See(IPAddress address) =>
        _freshUntil[HashCode.Combine(address) & (Slots - 1)] = Seconds + (int)Window.TotalSeconds;

    public int Count()
    {
        var (now, stale) = (Seconds, 0);
        foreach (var until in _freshUntil)
        {
            stale += until <= now ? 1 : 0;
        }

        return (int)Math.Round(Slots * Math.Log((double)Slots / Math.Max(1, stale)));
    }
}
