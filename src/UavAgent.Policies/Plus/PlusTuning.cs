using UavAgent.Input;

namespace UavAgent.Policies.Plus;

/// <summary>
/// One switch for each idea of <see cref="PlusPolicy"/>. They are there to measure what it adds, not to be tuned.
/// </summary>
internal sealed record PlusTuning(bool Explore, bool Peers, bool Forgetting, bool Value, bool Wants)
{
    public static PlusTuning Read(SettingsSection tuning) => new(
        tuning.Boolean("explore", fallback: false),
        tuning.Boolean("peers", fallback: true),
        tuning.Boolean("forgetting", fallback: true),
        tuning.Boolean("value", fallback: true),
        tuning.Boolean("wants", fallback: true));
}
