using UavAgent.Mavlink.Messages;
using UavAgent.Mavlink.Missions;

namespace UavAgent.Mavlink.Companion;

/// <summary>
/// Keeps a copy of the autopilot's mission. A download asks for the count and then for each item, trying each request six
/// times. The old copy stands until the new one is whole.
/// ArduPilot 4.5 has no mission id, so an edit that keeps the length can go unannounced. Besides following every hint of a
/// change, the mission is therefore read again every minute, or a second per item if that is longer.
/// </summary>
internal sealed class MissionDownloader(GuardedOutbox outbox)
{
    private const int Retries = 5;
    private const byte FlightPlan = 0;
    private static readonly TimeSpan CountTimeout = TimeSpan.FromMilliseconds(1500);
    private static readonly TimeSpan ItemTimeout = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan RestAfterFailure = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan ShortestRefresh = TimeSpan.FromMinutes(1);

    private readonly List<MissionItem> _items = [];
    private Step _step;
    private int _count;
    private int _tries;
    private TimeSpan _due;
    private (ushort Total, uint Id)? _announced;

    private enum Step
    {
        Resting,
        Count,
        Items,
    }

    public Mission? Mission { get; private set; }

    public int Downloads { get; private set; }

    /// <summary>Downloads again at once. One under way is dropped, as it could mix the old mission with the new.</summary>
    public void Refresh(TimeSpan now) => Begin(Step.Resting, now);

    public void Handle(IMessage message, bool startsWithHome, TimeSpan now)
    {
        switch (message)
        {
            // The count also answers a request for an item that is no longer there.
            case MissionCount { MissionType: FlightPlan } count
                when outbox.Self.IsTarget(count.TargetSystem, count.TargetComponent):
                _items.Clear();
                _count = count.Count;
                Continue(startsWithHome, now);
                break;
            case MissionItemInt { MissionType: FlightPlan } item
                when _step == Step.Items && item.Seq == _items.Count
                    && outbox.Self.IsTarget(item.TargetSystem, item.TargetComponent):
                _items.Add(MissionItem.From(item));
                Continue(startsWithHome, now);
                break;
            case MissionAck { MissionType: FlightPlan, Type: not MissionResult.Accepted } refusal
                when _step != Step.Resting && outbox.Self.IsTarget(refusal.TargetSystem, refusal.TargetComponent):
                Begin(Step.Resting, now + RestAfterFailure);
                break;
            case MissionCurrent current when AnnouncesChange(current):
            case StatusText { Text: "Flight plan received" }:
                Refresh(now);
                break;
        }
    }

    public void Poll(TimeSpan now)
    {
        if (now < _due)
        {
            return;
        }

        var (system, component) = outbox.Autopilot;
        if (_tries++ > Retries)
        {
            Begin(Step.Resting, now + RestAfterFailure);
        }
        else if (_step == Step.Items)
        {
            outbox.Send(new MissionRequestInt(system, component, (ushort)_items.Count));
            _due = now + ItemTimeout;
        }
        else
        {
            outbox.Send(new MissionRequestList(system, component));
            (_step, _due) = (Step.Count, now + CountTimeout);
        }
    }

    private bool AnnouncesChange(MissionCurrent current)
    {
        (var before, _announced) = (_announced, (current.Total, current.MissionId));
        if (before is not null)
        {
            return before != _announced;
        }

        // The total leaves out home. It is 0 from firmware that lacks the field, and may be 65535 for no mission.
        return Mission is { } mission && current.Total is not (0 or ushort.MaxValue)
            && current.Total != mission.Items.Count - (mission.Home is null ? 0 : 1);
    }

    private void Continue(bool startsWithHome, TimeSpan now)
    {
        if (_items.Count < _count)
        {
            Begin(Step.Items, now);
            return;
        }

        outbox.Send(new MissionAck(outbox.Autopilot.System, outbox.Autopilot.Component, MissionResult.Accepted));
        var downloaded = new Mission(_items, startsWithHome);
        Mission = Mission?.FliesAs(downloaded) == true ? Mission : downloaded;
        Downloads++;
        Begin(Step.Resting, now + TimeSpan.FromSeconds(Math.Max(ShortestRefresh.TotalSeconds, _count)));
    }

    private void Begin(Step step, TimeSpan due) => (_step, _due, _tries) = (step, due, 0);
}
