using UavAgent.Mavlink.Frames;
using UavAgent.Mavlink.Messages;

namespace UavAgent.Mavlink.Vehicle;

/// <summary>
/// Picks the flight controller out of all the heartbeats that are forwarded to us. The first one heard is kept. Another takes
/// its place only after five heartbeats in which ours was silent, as after a change of board or of system id.
/// </summary>
/// <param name="onlySystem">Ignores every other vehicle, for links that carry several.</param>
internal sealed class AutopilotChooser(byte? onlySystem = null)
{
    private const int HeartbeatsToTakeOver = 5;

    private readonly Dictionary<MavlinkAddress, int> _rivals = [];

    public MavlinkAddress? Chosen { get; private set; }

    /// <param name="mayChange">False while the chosen autopilot is alive, however fast a rival beats.</param>
    public void Handle(MavlinkAddress sender, Heartbeat heartbeat, bool mayChange)
    {
        if (!IsAutopilot(heartbeat) || sender.System == 0 || sender.System != (onlySystem ?? sender.System))
        {
            return;
        }

        if (Chosen is null || Chosen == sender
            || (mayChange && (_rivals[sender] = _rivals.GetValueOrDefault(sender) + 1) >= HeartbeatsToTakeOver))
        {
            Chosen = sender;
            _rivals.Clear();
        }
    }

    private static bool IsAutopilot(Heartbeat heartbeat) =>
        heartbeat.Autopilot != AutopilotKind.Invalid
        && heartbeat.Type is not
            (ComponentType.Gcs or ComponentType.Gimbal or ComponentType.Adsb or ComponentType.OnboardController);
}
