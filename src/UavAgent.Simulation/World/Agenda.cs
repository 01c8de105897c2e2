using UavAgent.Core;
using UavAgent.Core.Bodies;
using UavAgent.Core.Contacts;
using UavAgent.Core.Library;

namespace UavAgent.Simulation.World;

/// <summary>
/// Virtual time, and all that waits for it:
/// 1. Events, such as an arrival or the end of a transfer. Those of one moment run in the order in which they were booked.
/// 2. Alarms, one for each node's next wake. They ring after the events of their moment.
/// 3. Letters: messages and ended fetches that are due now. They wait here so that a node is never entered from its own call.
/// </summary>
internal sealed class Agenda(int nodes)
{
    private readonly PriorityQueue<Action, (TimeSpan At, long Order)> _events = new();
    private readonly ItemHeap _alarms = new(nodes);
    private readonly NodeHost[] _sleepers = new NodeHost[nodes];
    private readonly Queue<Letter> _letters = new();
    private TimeSpan _nextEvent = Node.Never;
    private long _booked;

    public TimeSpan Now { get; private set; }

    public void At(TimeSpan time, Action action)
    {
        _events.Enqueue(action, (time, _booked++));
        _nextEvent = time < _nextEvent ? time : _nextEvent;
    }

    /// <summary>Only ever brings an alarm forward. One that rings early does no harm, and is then set anew.</summary>
    public void WakeBy(NodeHost host, TimeSpan time)
    {
        if (time != Node.Never && (!_alarms.Contains(host.Slot) || time.Ticks < _alarms.KeyOf(host.Slot)))
        {
            _sleepers[host.Slot] ??= host;
            _alarms.Set(host.Slot, Math.Max(time.Ticks, Now.Ticks));
        }
    }

    public void Post(NodeHost to, string from, PeerMessage message) =>
        _letters.Enqueue(new Letter(to, from, message, 0, default, 0));

    public void Post(NodeHost to, int item, FetchOutcome outcome, long bytes) =>
        _letters.Enqueue(new Letter(to, null, null, item, outcome, bytes));

    /// <summary>Hands over every letter, and those written in answer.</summary>
    public void Deliver()
    {
        while (_letters.TryDequeue(out var letter))
        {
            if (letter.Message is null)
            {
                letter.To.FetchEnded(letter.Item, new FetchResult(letter.Outcome, letter.Bytes));
            }
            else
            {
                letter.To.Receive(letter.From!, letter.Message);
            }
        }
    }

    /// <summary>
    /// Runs the next event or alarm, unless it comes after <paramref name="limit"/>; then time moves on to the limit.
    /// </summary>
    public bool RunNext(TimeSpan limit)
    {
        var alarm = _alarms.LeastKey;
        if (_nextEvent <= limit && _nextEvent.Ticks <= alarm)
        {
            Now = _nextEvent;
            var action = _events.Dequeue();
            _nextEvent = _events.TryPeek(out _, out var next) ? next.At : Node.Never;
            action();
        }
        else if (alarm <= limit.Ticks)
        {
            Now = TimeSpan.FromTicks((long)alarm);
            _sleepers[_alarms.Pop()].Wake();
        }
        else
        {
            Now = limit;
            return false;
        }

        Deliver();
        return true;
    }

    private readonly record struct Letter(
        NodeHost To, string? From, PeerMessage? Message, int Item, FetchOutcome Outcome, long Bytes);
}
