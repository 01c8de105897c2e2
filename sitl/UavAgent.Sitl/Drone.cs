using System.Net;
using UavAgent.Core.Fleet;
using UavAgent.Sitl.Agents;
using UavAgent.Sitl.Links;
using UavAgent.Sitl.Reporting;
using UavAgent.Sitl.Users;
using UavAgent.Sitl.Vehicles;

namespace UavAgent.Sitl;

/// <summary>One drone: its agent, its autopilot, its links and, under an anchor, its users.</summary>
internal sealed class Drone(string name, NodeRole role, AgentProcess agent, IAutopilot autopilot) : IAsyncDisposable
{
    private readonly Dictionary<Drone, Gate> _radios = [];
    private Gate? _uplink;
    private int _outages;
    private double _radioRangeMetres;

    public string Name => name;

    public NodeRole Role => role;

    public AgentProcess Agent => agent;

    public IAutopilot Autopilot => autopilot;

    public Community? Users { get; set; }

    public bool HasUplink => _uplink is not null;

    public Wiring Wiring =>
        new(autopilot.Port, _uplink?.Address, _radios.ToDictionary(radio => radio.Key.Name, radio => radio.Value.Address));

    public void AddUplink(IPEndPoint origin, long bytesPerSecond) =>
        _uplink =
            new Gate(() => origin, () => Volatile.Read(ref _outages) == 0, new Throttle(bytesPerSecond, TimeProvider.System));

    /// <param name="channel">The anchor's air time, which all its visitors share.</param>
    public void AddRadio(Drone anchor, double rangeMetres, Throttle channel)
    {
        _radioRangeMetres = rangeMetres;
        _radios[anchor] = new Gate(() => anchor.Agent.Addresses?.PeerEndPoint, () => Hears(anchor), channel);
    }

    /// <summary>Outages may overlap; the uplink returns when the last has ended.</summary>
    public void SetOutage(bool begins) => Interlocked.Add(ref _outages, begins ? 1 : -1);

    public NodeReport Report() => new(
        name, role, agent.IsRunning, agent.Addresses, agent.Status ?? new(), autopilot.View,
        Near: _radios.Keys.FirstOrDefault(Hears)?.Name, Users?.Tally ?? Tally.Empty, Users?.Waiting ?? 0,
        UplinkBytes: _uplink?.Bytes ?? 0, RadioBytes: _radios.Values.Sum(gate => gate.Bytes));

    public async ValueTask DisposeAsync()
    {
        agent.Dispose();
        autopilot.Dispose();
        foreach (var gate in _radios.Values.Append(_uplink).OfType<Gate>())
        {
            await gate.DisposeAsync();
        }
    }

    private bool Hears(Drone anchor) => autopilot.View.Position.MetresTo(anchor.Autopilot.View.Position) <= _radioRangeMetres;
}
