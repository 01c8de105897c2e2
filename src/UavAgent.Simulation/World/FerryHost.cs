using UavAgent.Core;
using UavAgent.Core.Ferry;
using UavAgent.Core.Fleet;

namespace UavAgent.Simulation.World;

/// <summary>
/// A ferry's place in the timetable. Groups are spaced evenly around the ring and already in flight at time 0, when the first
/// begins to hover at anchor 0. The place goes on circling while its drone is lost, so a replacement keeps the spacing.
/// </summary>
internal sealed class FerryHost(SimulatedWorld world, int number)
    : NodeHost(world, $"ferry-{number}", world.Scenario.Anchors.Count + number, NodeRole.Ferry)
{
    /// <summary>Leaves each new node more visit numbers than a run can use.</summary>
    private const int VisitBits = 32;

    private long _nodesMade;

    /// <summary>Null while the drone is lost.</summary>
    public FerryNode? Ferry => (FerryNode?)Node;

    private int Group => number / World.Scenario.Ferries.GroupSize;

    public override bool Holds(int item) => Ferry?.Cargo.Contains(item) == true;

    public void TakeOff()
    {
        var ferries = World.Scenario.Ferries;
        var flown = World.Scenario.Loop.Ticks * Group / ferries.Groups;
        var (legs, intoLeg) = Math.DivRem(flown, (ferries.Hover + ferries.Transit).Ticks);
        if (intoLeg < ferries.Hover.Ticks)
        {
            Visit((int)legs, TimeSpan.FromTicks(-intoLeg));
        }
        else
        {
            Visit((int)legs + 1, ferries.Hover + ferries.Transit - TimeSpan.FromTicks(intoLeg));
        }
    }

    protected override Node CreateNode()
    {
        var (ferries, route) = (World.Scenario.Ferries, World.AnchorNames);
        var plan = new FerryPlan(Name, route, ferries.GroupSize > 1 ? $"group-{Group}" : null);

        // The simulator has no positions: contacts alone tell the itinerary where the ferry is.
        var itinerary = new Itinerary(new FleetPlan([], [plan], RadioRangeMetres: 0), plan);
        itinerary.Follow([.. route.Select(anchor => new Stop(anchor, ferries.Hover))]);
        var visits = new VisitClock(_nodesMade++ << VisitBits);
        return new FerryNode(new FerrySettings(ferries.Capacity, route, plan.Group), World.Catalog, itinerary, visits, this);
    }

    private void Visit(int stop, TimeSpan hoverStarts)
    {
        var (ferries, agenda) = (World.Scenario.Ferries, World.Agenda);
        var place = stop % World.Anchors.Count;
        agenda.At(hoverStarts > ferries.EarlyContact ? hoverStarts - ferries.EarlyContact : TimeSpan.Zero, () =>
        {
            var contact = Contact.Begin(World, this, World.Anchors[place]);
            agenda.At(hoverStarts + ferries.Hover, () =>
            {
                contact.End();
                Visit(place + 1, hoverStarts + ferries.Hover + ferries.Transit);
            });
        });
    }
}
