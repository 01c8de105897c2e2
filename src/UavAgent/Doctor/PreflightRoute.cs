using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using UavAgent.Mavlink;

namespace UavAgent.Doctor;

/// <summary>Lends a running node's flight link to the pre-flight check, on the admin port.</summary>
internal static class PreflightRoute
{
    public static void Map(WebApplication app, FlightLink? link, TimeProvider time)
    {
        if (link is null)
        {
            return;
        }

        // Callers share one reading, so no number of them can crowd the serial line.
        var gate = new Lock();
        Task<VehicleFacts>? reading = null;
        app.MapGet(VehicleFacts.Route, async context =>
        {
            Task<VehicleFacts> shared;
            lock (gate)
            {
                shared = reading = reading is { IsCompleted: false }
                    ? reading
                    : VehicleFacts.ReadAsync(link, Preflight.UsualPatience, time, app.Lifetime.ApplicationStopping);
            }

            await context.Response.WriteAsJsonAsync(await shared, VehicleFacts.Json);
        });
    }
}
