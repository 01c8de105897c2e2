using UavAgent.Core.Fleet;
using UavAgent.Sitl.Agents;
using UavAgent.Sitl.ArduPilot;
using UavAgent.Sitl.Emulator;
using UavAgent.Sitl.Library;
using UavAgent.Sitl.Links;
using UavAgent.Sitl.Scenarios;
using UavAgent.Sitl.Users;
using UavAgent.Sitl.Vehicles;

namespace UavAgent.Sitl;

/// <summary>Builds a scenario's nodes and joins them. Rates that the scenario leaves open are sized to the library.</summary>
internal sealed class Fleet : IAsyncDisposable
{
    /// <summary>What all users together may download, so that hashing large files leaves the agents some processor.</summary>
    private const double MostDemandBytesPerSecond = 30e6;

    private const double LeastRequestsPerSecond = 0.3;
    private const long LeastRadioRate = 2_500_000;
    private const long LeastUplinkRate = 500_000;

    private readonly HttpClient _http = new(new SocketsHttpHandler { UseProxy = false }) { Timeout = Timeout.InfiniteTimeSpan };
    private readonly List<Drone> _nodes = [];

    public IReadOnlyList<Drone> Nodes => _nodes;

    /// <summary>How long requests are given to end once no more are made.</summary>
    public TimeSpan Grace { get; private set; }

    public void Assemble(Scenario scenario, HarnessOptions options, SimulatedOrigin library, Workspace workspace)
    {
        var layout = new FleetLayout(scenario);
        foreach (var plan in layout.Vehicles)
        {
            IAutopilot autopilot = options.ArduPilot is { } binary
                ? new ArduCopterProcess(binary, plan, Path.Combine(workspace["nodes"], plan.Name, "ardupilot"))
                : new EmulatedAutopilot(plan, TimeProvider.System);
            var role = scenario.Anchors.Names.Contains(plan.Name) ? NodeRole.Anchor : NodeRole.Ferry;
            var agent = new AgentProcess(plan.Name, Path.Combine(workspace["nodes"], plan.Name), options.Agent, _http);
            _nodes.Add(new Drone(plan.Name, role, agent, autopilot));
        }

        var anchors = _nodes.FindAll(node => node.Role == NodeRole.Anchor);
        var (meanBytes, largest) = (Math.Max(1, library.Sizes.Average()), library.Sizes.Max());
        var affordable = Math.Max(LeastRequestsPerSecond, MostDemandBytesPerSecond / anchors.Count / meanBytes);
        var requestsPerSecond = Math.Min(scenario.Demand.RequestsPerSecond, affordable);
        var uplinkRate = scenario.UplinkRate
            ?? Math.Max(LeastUplinkRate, (long)Math.Max(2 * requestsPerSecond * meanBytes, largest / 2));
        var radioRate = scenario.RadioRate ?? Math.Max(LeastRadioRate, Math.Max(library.Sizes.Sum() / 4, largest));
        foreach (var anchor in anchors)
        {
            var channel = new Throttle(radioRate, TimeProvider.System);
            foreach (var caller in _nodes.Where(node => node != anchor))
            {
                caller.AddRadio(anchor, scenario.RadioRangeMetres, channel);
            }

            if (!scenario.Anchors.WithoutUplink.Contains(anchor.Name))
            {
                anchor.AddUplink(library.Address, uplinkRate);
            }
        }

        foreach (var node in _nodes)
        {
            var size = node.Role == NodeRole.Anchor ? scenario.Anchors.Capacity : scenario.Ferries.Capacity;
            node.Agent.Configure(AgentConfig.For(scenario, layout, size.For(library.Sizes), node.Wiring));
        }

        Grace = scenario.Demand.Tad + TimeSpan.FromSeconds(10 + (3.0 * largest / uplinkRate));
        var loop = (scenario.Ferries.Hover + scenario.Ferries.Transit) * anchors.Count;
        Populate(anchors, scenario, library, new Habits(requestsPerSecond, scenario.Demand.Tad, Patience: Grace + loop));
    }

    public async ValueTask DisposeAsync()
    {
        foreach (var node in _nodes)
        {
            await node.DisposeAsync();
        }

        _http.Dispose();
    }

    private void Populate(List<Drone> anchors, Scenario scenario, SimulatedOrigin library, Habits habits)
    {
        var random = new Random(scenario.Seed);
        var phone = new Phone(_http, library.VersionsOf);
        foreach (var (anchor, tastes) in anchors.Zip(Tastes.For(anchors.Count, library.InDemand, scenario.Demand, random)))
        {
            anchor.Users = new Community(() => anchor.Agent.Addresses?.Portal, phone, tastes, habits, new Random(random.Next()));
        }
    }
}
