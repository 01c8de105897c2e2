using System.Net;
using Microsoft.Extensions.Logging.Abstractions;
using UavAgent.Configuration;
using UavAgent.Core;
using UavAgent.Hosting;
using UavAgent.Input;
using UavAgent.Mavlink;
using UavAgent.Mavlink.Missions;

namespace UavAgent.Doctor;

/// <param name="IsBadInput">The configuration or a file could not be read, so some checks were not made.</param>
internal sealed record PreflightReport(IReadOnlyList<Finding> Checks, bool IsBadInput)
{
    public bool Ok => Checks.All(finding => finding.Status != Verdict.Fail);
}

/// <summary>The pre-flight check. It goes on past every failure, so that one run shows all that must be put right.</summary>
/// <param name="bundle">The folder of the configuration, where the planned parameters and mission may be.</param>
/// <param name="missionFile">A mission to check instead of the flight controller's.</param>
internal sealed class Preflight(string? bundle, string? missionFile, TimeProvider time)
{
    private const string Configuration = "configuration", Service = "service";
    private const string NoHeartbeat = "It needs a heartbeat.";

    private readonly List<Finding> _findings = [];
    private bool _isBadInput;

    /// <summary>How long the flight controller has for its heartbeat, and then for its position and its mission.</summary>
    public static TimeSpan UsualPatience { get; } = TimeSpan.FromSeconds(8);

    public TimeSpan Patience { get; init; } = UsualPatience;

    public async Task<PreflightReport> RunAsync(Func<Settings> gather, CancellationToken cancellation)
    {
        AgentOptions? options = null;
        Check(Configuration, () =>
        {
            options = AgentOptionsReader.Read(gather());
            var company = options.Fleet is { } fleet
                ? $"of {fleet.Anchors.Count} anchors and {fleet.Ferries.Count} ferries"
                : "alone";
            return [Finding.Pass(Configuration, $"{options.Role} {options.Name}, {company}.")];
        });
        if (options is not null)
        {
            await CheckNodeAsync(options, cancellation);
        }
        else if (missionFile is not null)
        {
            Check(MissionCheck.Name, () => MissionCheck.Of(MissionCheck.Load(missionFile), fleet: null, node: null, bundle));
        }

        return new PreflightReport(_findings, _isBadInput);
    }

    private static IEnumerable<Finding> OfService(ServiceStatus? status, AgentOptions options) => status switch
    {
        null => [Finding.Fail(Service, $"An agent holds {options.DataFolder}, but does not answer.",
            "If it has just started, run this again. If not, restart it.")],
        _ when status.Name != options.Name =>
            [Finding.Fail(Service, $"It is running as {status.Name}, with an earlier configuration.",
                "Run: sudo systemctl restart uav-agent")],
        _ => status.Problems
            .Select(problem => Finding.Warn(Service, problem, "See its log: journalctl --namespace uav-agent"))
            .Prepend(status.Version == StatusSource.Version
                ? Finding.Pass(Service, "It is running, so the flight controller is checked through it.")
                : Finding.Warn(Service, $"It is running release {status.Version}.", "Run: sudo systemctl restart uav-agent")),
    };

    private async Task CheckNodeAsync(AgentOptions options, CancellationToken cancellation)
    {
        using var service = RunningService.Find(options.DataFolder, options.AdminToken);
        var network = new NetworkChecks(options, time);
        var origin = await network.OfOriginAsync(cancellation);
        _findings.AddRange([HostChecks.OfCertificates(options, network.Catalog), HostChecks.OfDisk(options)]);
        var status = service is null ? null : await service.AskAsync<ServiceStatus>("/api/status", cancellation);
        _findings.AddRange(service is null
            ? await HostChecks.OfPortsAsync(options)
            : [.. OfService(status, options), status is null
                ? Finding.Skip(HostChecks.Ports, "The service may hold them.")
                : Finding.Pass(HostChecks.Ports, "The service is listening.")]);

        var listening = IPEndPoint.TryParse(service?.Addresses?.Peers ?? "", out var peers) ? peers : null;
        var broker = network.OfBrokerAsync(listening, cancellation);
        CheckVehicle(options, options.Flight.Source is not { } source ? null
            : service is null
                ? await AskVehicleAsync(new FlightLink(source, options.Flight.Link, time, NullLogger.Instance), cancellation)
            : status is null ? null
            : await service.AskAsync<VehicleFacts>(VehicleFacts.Route, cancellation));
        _findings.AddRange([origin, .. await broker, .. await network.OfGroundBrokerAsync(cancellation)]);
    }

    private async Task<VehicleFacts> AskVehicleAsync(FlightLink link, CancellationToken cancellation)
    {
        using var done = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var running = link.RunAsync(done.Token);
        try
        {
            return await VehicleFacts.ReadAsync(link, Patience, time, cancellation);
        }
        finally
        {
            await done.CancelAsync();
            await running;
        }
    }

    private void CheckVehicle(AgentOptions options, VehicleFacts? vehicle)
    {
        _findings.Add((vehicle, options) switch
        {
            ({ } facts, _) => VehicleChecks.OfHeartbeat(facts),
            (_, { Flight.Source: not null }) => Finding.Fail(VehicleChecks.Heartbeat,
                "The running service did not report on a flight controller.", "Restart it, or stop it and run this again."),
            (_, { Fleet: null }) => Finding.Skip(VehicleChecks.Heartbeat, "No flight controller is configured."),
            _ => Finding.Warn(VehicleChecks.Heartbeat, "No flight controller is configured.",
                "Set \"mavlink\", unless this node stays on the ground."),
        });
        var heard = vehicle is { LinkUp: true } ? vehicle : null;
        _findings.Add(heard is null ? Finding.Skip(VehicleChecks.Fix, NoHeartbeat) : VehicleChecks.OfFix(heard));
        Check(VehicleChecks.Parameters, () =>
            heard is null
                ? [Finding.Skip(VehicleChecks.Parameters, NoHeartbeat)]
                : VehicleChecks.OfParameters(heard.Parameters, bundle));
        Check(MissionCheck.Name, () => (missionFile, heard) switch
        {
            ({ } file, _) => MissionCheck.Of(MissionCheck.Load(file), options.Fleet, options.Name, bundle),
            (_, { Mission: { } items }) => MissionCheck.Of(new Mission(items), options.Fleet, options.Name, bundle),
            (_, null) => [Finding.Skip(MissionCheck.Name, "It needs a heartbeat, or --mission FILE.")],
            _ => [Finding.Fail(
                MissionCheck.Name, "The flight controller has not sent its mission.", "Let any upload end, and run this again.")],
        });
    }

    private void Check(string name, Func<IEnumerable<Finding>> check)
    {
        try
        {
            _findings.AddRange(check());
        }
        catch (BadInputException error)
        {
            _isBadInput = true;
            _findings.AddRange(
                error.Problems.Select(problem => Finding.FailWith(name, problem, "Correct it, and run this again.")));
        }
    }
}
