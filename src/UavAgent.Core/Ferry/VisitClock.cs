namespace UavAgent.Core.Ferry;

/// <summary>
/// Decides when, during a visit, a ferry gives up the cargo that it brought for this community and loads for the next.
/// Too early, and requests made during the stay go to the uplink; too late, and it leaves without its load. Departure is
/// never announced, so:
/// 1. The stay is expected to be the shorter of the last two at this anchor, or else the mission's hold.
/// 2. The swap starts that much earlier: twice what the last swap took, and a margin.
/// 3. With no idea of the stay, it starts at once. With no idea of the swap, half-way through.
/// Free space is loaded on arrival in any case.
/// </summary>
/// <param name="firstVisit">Any number that the ferry has not used recently, so that a restart does not repeat a visit's.</param>
internal sealed class VisitClock(long firstVisit = 0)
{
    private const double Margin = 0.02;
    private static readonly TimeSpan LeastMargin = TimeSpan.FromSeconds(1);

    /// <summary>A link that comes back within this time belongs to the same visit.</summary>
    private static readonly TimeSpan LongestGap = TimeSpan.FromSeconds(30);

    private readonly Dictionary<string, (TimeSpan Last, TimeSpan Before)> _stays = [];
    private string? _anchor;
    private TimeSpan _lastContact;
    private TimeSpan? _swapTakes;
    private TimeSpan? _swapStarted;

    public long Visit { get; private set; } = firstVisit;

    public TimeSpan Arrived { get; private set; }

    public TimeSpan SwapAt { get; private set; }

    /// <returns>Whether this begins a visit.</returns>
    public bool ContactOpened(string anchor, TimeSpan missionHold, TimeSpan now)
    {
        if (anchor == _anchor && now - _lastContact < LongestGap)
        {
            return false;
        }

        if (_anchor is not null)
        {
            var stay = _lastContact - Arrived;
            _stays[_anchor] = (stay, _stays.TryGetValue(_anchor, out var earlier) ? earlier.Last : stay);
        }

        // A swap that the end of the visit cut short would have taken longer than it had.
        _swapTakes = _swapStarted is { } started && started < _lastContact ? 2 * (_lastContact - started) : _swapTakes;
        (_anchor, Arrived, _lastContact, _swapStarted) = (anchor, now, now, null);
        Visit++;

        var expected = _stays.TryGetValue(anchor, out var stays)
            ? (stays.Last < stays.Before ? stays.Last : stays.Before)
            : missionHold;
        var margin = Margin * expected > LeastMargin ? Margin * expected : LeastMargin;
        SwapAt = now + expected - (_swapTakes is { } takes ? (2 * takes) + margin : expected / 2);
        return true;
    }

    public void ContactClosed(TimeSpan lastHeard) => _lastContact = lastHeard > Arrived ? lastHeard : Arrived;

    public void SwapStarted(TimeSpan now) => _swapStarted ??= now;

    /// <summary>The estimate falls only by halves, since a swap with little to move says little about the link.</summary>
    public void SwapEnded(TimeSpan now)
    {
        if (_swapStarted is { } started)
        {
            _swapTakes = _swapTakes / 2 > now - started ? _swapTakes / 2 : now - started;
            _swapStarted = null;
        }
    }
}
