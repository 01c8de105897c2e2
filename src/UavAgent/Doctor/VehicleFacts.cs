using System.Text.Json;
using System.Text.Json.Serialization;
using UavAgent.Mavlink;
using UavAgent.Mavlink.Messages;
using UavAgent.Mavlink.Missions;
using UavAgent.Mavlink.Vehicle;

namespace UavAgent.Doctor;

/// <summary>
/// What the pre-flight check asks of a flight controller. A serial port has one owner, so a running agent asks on the check's
/// behalf, and gives this as its answer at <see cref="Route"/>.
/// </summary>
/// <param name="Problem">What is wrong with the link, with its remedy.</param>
/// <param name="Mission">Null if it could not be downloaded.</param>
internal sealed record VehicleFacts(
    bool LinkUp, string? Problem, int? SystemId, string? Firmware, GpsFix Fix, int? Satellites, bool HasPosition,
    IReadOnlyList<MissionItem>? Mission, IReadOnlyDictionary<string, float> Parameters)
{
    public const string Route = "/api/preflight";

    private static readonly TimeSpan Glance = TimeSpan.FromMilliseconds(50);

    /// <summary>An unused parameter of a mission item may be NaN.</summary>
    public static JsonSerializerOptions Json { get; } =
        new(JsonSerializerOptions.Web) { NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals };

    /// <param name="patience">For the heartbeat, and again for the fix and the mission.</param>
    public static async Task<VehicleFacts> ReadAsync(
        FlightLink link, TimeSpan patience, TimeProvider time, CancellationToken cancellation)
    {
        Dictionary<string, float> parameters = [];
        if (await WaitForAsync(state => state.LinkUp))
        {
            var settled = WaitForAsync(state => state is { Position: not null, Mission: not null });
            parameters = await ReadParametersAsync(link, cancellation);
            await settled;
        }

        var vehicle = link.State;
        return new VehicleFacts(
            vehicle.LinkUp, vehicle.Problem, vehicle.Autopilot?.System, vehicle.Firmware?.ToString(), vehicle.Fix,
            vehicle.Satellites, vehicle.Position is not null, vehicle.Mission?.Items, parameters);

        async Task<bool> WaitForAsync(Func<VehicleState, bool> condition)
        {
            for (var began = time.GetTimestamp(); !condition(link.State) && time.GetElapsedTime(began) < patience;)
            {
                await Task.Delay(Glance, time, cancellation);
            }

            return condition(link.State);
        }
    }

    /// <summary>
    /// Which name of the system id is answered says which naming the firmware has. Its version number would not, in a beta.
    /// </summary>
    private static async Task<Dictionary<string, float>> ReadParametersAsync(FlightLink link, CancellationToken cancellation)
    {
        using var decided = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var guesses = ParameterNaming.All.Select(
            async naming => await link.ReadParameterAsync(naming.SystemId, decided.Token) is null ? null : naming);
        await foreach (var guess in Task.WhenEach(guesses))
        {
            if (await guess is { } naming)
            {
                await decided.CancelAsync();
                var values = await Task.WhenAll(naming.Names.Select(name => link.ReadParameterAsync(name, cancellation)));
                return naming.Names.Zip(values).Where(pair => pair.Second is not null)
                    .ToDictionary(pair => pair.First, pair => pair.Second!.Value);
            }
        }

        return [];
    }
}
