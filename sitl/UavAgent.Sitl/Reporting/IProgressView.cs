using UavAgent.Sitl.Agents;

namespace UavAgent.Sitl.Reporting;

internal interface IProgressView
{
    void Note(string text);

    /// <summary>An agent is listening, for the first time or after a restart.</summary>
    void Announce(string node, AgentAddresses addresses) =>
        Note(addresses.Portal is null
            ? $"{node}: operator {addresses.Admin}"
            : $"{node}: portal {addresses.Portal}  operator {addresses.Admin}");

    /// <summary>Called several times a second.</summary>
    void Show(FleetReport report);
}
