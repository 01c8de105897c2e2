using UavAgent.Mavlink.Messages;

namespace UavAgent.Mavlink.Companion;

/// <summary>Asks for parameters by name, once a second, until each is answered or its reader gives up.</summary>
internal sealed class ParameterReader
{
    private const int LongestName = 16;
    private const int MostPending = 256;
    private const short ByName = -1;
    private static readonly TimeSpan RetryAfter = TimeSpan.FromSeconds(1);

    private readonly List<Reading> _pending = [];

    /// <summary>
    /// Starts a reading, which lasts until <paramref name="onValue"/> is called or passed to <see cref="Cancel"/>.
    /// </summary>
    public void Read(string name, Action<float> onValue)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(name.Length, LongestName);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(_pending.Count, MostPending);
        _pending.Add(new Reading(name, onValue));
    }

    public void Cancel(Action<float> onValue) => _pending.RemoveAll(reading => reading.OnValue == onValue);

    public void Handle(ParamValue parameter)
    {
        foreach (var reading in _pending.FindAll(each => each.Name.Equals(parameter.ParamId, StringComparison.OrdinalIgnoreCase)))
        {
            _pending.Remove(reading);
            reading.OnValue(parameter.Value);
        }
    }

    public void Poll(GuardedOutbox outbox, TimeSpan now)
    {
        foreach (var reading in _pending.Where(reading => now >= reading.Due))
        {
            outbox.Send(new ParamRequestRead(outbox.Autopilot.System, outbox.Autopilot.Component, reading.Name, ByName));
            reading.Due = now + RetryAfter;
        }
    }

    private sealed record Reading(string Name, Action<float> OnValue)
    {
        public TimeSpan Due { get; set; }
    }
}
