using UavAgent.Core;
using UavAgent.Policies.Cps2du;
using UavAgent.Policies.Frpl;

namespace UavAgent.Simulation.Field;

/// <summary>The physical side of a scenario, which docs/clusters.md explains. A part that is null is not modelled.</summary>
internal sealed record FieldSpec(
    TopologySpec Topology, ChannelSpec? Channels, EnergySpec? Energy, DeviceSpec? Devices, CrowdSpec? Crowds, CostSpec? Cost);

internal enum Shape
{
    Ring,
    Line,
    Random,
}

/// <param name="RangeMetres">Anchors this near each other are neighbours.</param>
/// <param name="Uplinks">The first so many anchors have one.</param>
/// <param name="Step">P: how often the drones drift, and their batteries are read.</param>
internal sealed record TopologySpec(
    Shape Shape, double SpacingMetres, double RangeMetres, double HeightMetres, int Uplinks, double DriftMetres, TimeSpan Step);

/// <param name="GroundMetres">How far from the point below their anchor people stand.</param>
internal sealed record ChannelSpec(AirLink Radio, double GroundMetres)
{
    // η_LoS and η_NLoS of Table IV. It lacks m and n, which are the usual ones for a town.
    private const double ClearDecibels = 1, BlockedDecibels = 20, M = 9.61, N = 0.16;

    /// <summary>CPS2DU's Eq. 1 and 2: the steeper the path, the likelier it is to be clear.</summary>
    public double GroundBytesPerSecond(double heightMetres)
    {
        var elevation = double.RadiansToDegrees(Math.Atan2(heightMetres, GroundMetres));
        var clear = 1 / (1 + (M * Math.Exp(-N * (elevation - M))));
        var freeSpace = Radio.LossDecibels(double.Hypot(heightMetres, GroundMetres), exponent: 2);
        return Radio.BytesPerSecondAfter(freeSpace + (clear * ClearDecibels) + ((1 - clear) * BlockedDecibels));
    }
}

/// <param name="ServerJoules">The battery of an anchor whose uplink others need.</param>
internal sealed record EnergySpec(double Joules, double ServerJoules, double FlyWatts, TransferEnergy Transfers, int LowPercent);

internal sealed record DeviceSpec(int PerAnchor, Capacity Capacity);

/// <param name="Stay">The mean time that a crowd spends at an anchor.</param>
/// <param name="Surveyed">Whether anchors are told of positions, and not only of how many clients they have.</param>
internal sealed record CrowdSpec(int People, double SpreadMetres, double MetresPerSecond, TimeSpan Stay, bool Surveyed);

internal sealed record CostSpec(NetworkCosts Prices, TimeSpan Period);
