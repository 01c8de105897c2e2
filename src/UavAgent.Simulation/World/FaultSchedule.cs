using UavAgent.Simulation.Scenarios;

namespace UavAgent.Simulation.World;

internal static class FaultSchedule
{
    public static void Book(SimulatedWorld world, Fault fault)
    {
        IEnumerable<(Action Begin, Action End)> effects = fault.Kind switch
        {
            FaultKind.AnchorLost => world.Anchors.Select(anchor => Effect(anchor.Lose, anchor.Replace)),
            FaultKind.UplinkOutage => world.Anchors.Select(anchor => Effect(anchor.LoseUplink, anchor.RegainUplink)),
            FaultKind.FerryLost => world.Ferries.Select(ferry => Effect(ferry.Lose, ferry.Replace)),
            FaultKind.RadioOutage => world.Ferries.Select(ferry => Effect(ferry.LoseRadio, ferry.RegainRadio)),
            _ => throw new ArgumentOutOfRangeException(nameof(fault)),
        };
        foreach (var (begin, end) in effects.Where((_, node) => fault.Node is null || node == fault.Node))
        {
            world.Agenda.At(fault.At, begin);
            if (fault.Lasts is { } lasts)
            {
                world.Agenda.At(fault.At + lasts, end);
            }
        }

        static (Action, Action) Effect(Action begin, Action end) => (begin, end);
    }
}
