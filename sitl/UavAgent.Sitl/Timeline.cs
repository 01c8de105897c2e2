using UavAgent.Sitl.Library;
using UavAgent.Sitl.Scenarios;

namespace UavAgent.Sitl;

/// <summary>Makes a scenario's events happen, and undoes those that have a duration.</summary>
internal sealed class Timeline(IEnumerable<ScenarioEvent> events, IReadOnlyList<Drone> nodes, SimulatedOrigin library)
{
    private readonly Queue<Step> _steps = new(events
        .SelectMany(happening => (Step[])(happening.Duration is { } duration
            ? [new(happening.At, happening, Begins: true), new(happening.At + duration, happening, Begins: false)]
            : [new(happening.At, happening, Begins: true)]))
        .OrderBy(step => step.At));

    /// <returns>What it did, in words, or null when nothing is due.</returns>
    public async Task<string?> PlayNextAsync(TimeSpan now, CancellationToken cancellation)
    {
        if (!_steps.TryPeek(out var step) || step.At > now)
        {
            return null;
        }

        var (_, (_, kind, name, _), begins) = _steps.Dequeue();
        var node = nodes.FirstOrDefault(candidate => candidate.Name == name)!;
        switch (kind)
        {
            case EventKind.UplinkOutage:
                nodes.Where(each => name is null || each == node).ToList().ForEach(each => each.SetOutage(begins));
                return $"{(name is null ? "Every uplink" : $"The uplink of {name}")} {(begins ? "fails" : "returns")}.";
            case EventKind.Kill when begins:
                node.Agent.Kill();
                return $"Agent {name} is killed.";
            case EventKind.Kill:
                node.Agent.Start();
                return $"Agent {name} starts again.";
            case EventKind.Restart:
                await node.Agent.StopAsync();
                node.Agent.Start();
                return $"Agent {name} is stopped and started again.";
            case EventKind.Reboot:
                node.Autopilot.Reboot();
                return $"The flight controller of {name} reboots.";
            case EventKind.GpsLoss:
                node.Autopilot.SetGps(working: !begins);
                return $"{name} {(begins ? "loses" : "regains")} GPS.";
            default:
                var changed = await library.UpdateAsync(cancellation);
                return $"The origin publishes new versions of the {changed} most popular files.";
        }
    }

    private sealed record Step(TimeSpan At, ScenarioEvent Event, bool Begins);
}
