using Microsoft.Extensions.Logging.Abstractions;
using UavAgent.Mavlink.Companion;
using UavAgent.Mavlink.Frames;
using UavAgent.Mavlink.Links;
using UavAgent.Mavlink.Messages;
using UavAgent.Mavlink.Vehicle;

namespace UavAgent.Mavlink.Inspection;

/// <summary>One sender's frames, and the last of some of its messages, as they were sent.</summary>
internal sealed record SenderSummary(
    MavlinkAddress Address, long Frames = 0, Heartbeat? Heartbeat = null, GlobalPositionInt? Position = null,
    GpsRawInt? Gps = null);

/// <summary>Everything heard in a capture or on a live link, and what the agent would make of it.</summary>
internal sealed class LinkSurvey
{
    private readonly SortedDictionary<MessageId, long> _framesById = [];
    private readonly Dictionary<MavlinkAddress, SenderSummary> _senders = [];

    public IReadOnlyDictionary<MessageId, long> FramesById => _framesById;

    public IEnumerable<SenderSummary> Senders =>
        _senders.Values.OrderBy(sender => (sender.Address.System, sender.Address.Component));

    public long Frames { get; private set; }

    public long Version1Frames { get; private set; }

    public long SignedFrames { get; private set; }

    /// <summary>Zero for bare frames, which carry no times.</summary>
    public TimeSpan Duration { get; private set; }

    /// <summary>At the end of the watch or, in a capture, when the autopilot was last heard.</summary>
    public VehicleState State { get; private set; } = new();

    /// <summary>The autopilot or, in a capture too short to hold its heartbeat, whoever reported a position.</summary>
    public SenderSummary? Vehicle => State.Autopilot is { } autopilot
        ? _senders[autopilot]
        : Senders.FirstOrDefault(sender => sender.Position is not null || sender.Gps is not null);

    public static LinkSurvey OfCapture(Stream capture, FlightLinkOptions options, CancellationToken cancellation)
    {
        var survey = new LinkSurvey();
        var companion = new CompanionComputer(options);
        DateTimeOffset? previous = null;
        var autopilotHeard = TimeSpan.Zero;
        foreach (var (frame, recorded) in CaptureReader.Read(capture))
        {
            cancellation.ThrowIfCancellationRequested();

            // A longer step is the recorder's clock being set, or a damaged stamp.
            survey.Duration += recorded - previous is { Ticks: > 0 and < TimeSpan.TicksPerHour } step ? step : TimeSpan.Zero;
            previous = recorded ?? previous;
            survey.Count(frame);
            companion.Handle(frame, survey.Duration);
            autopilotHeard = frame.Sender == companion.Autopilot ? survey.Duration : autopilotHeard;
            if (frame.Id == MessageId.Heartbeat)
            {
                companion.Poll(survey.Duration);
            }
        }

        // A capture answers no requests, which is no fault of the link that it recorded.
        var state = companion.Snapshot(autopilotHeard);
        survey.State = state.LinkUp ? state with { Problem = null } : state;
        return survey;
    }

    /// <summary>
    /// Joins the link as the agent would, until the time is up or <paramref name="stop"/> ends the watch early.
    /// </summary>
    public static async Task<LinkSurvey> WatchAsync(
        MavlinkSource source, FlightLinkOptions options, TimeSpan duration, TimeProvider clock, CancellationToken stop)
    {
        var survey = new LinkSurvey();
        var link = new FlightLink(source, options with { OnFrame = survey.Count }, clock, NullLogger.Instance);
        var started = clock.GetTimestamp();
        using var timeUp = new CancellationTokenSource(duration, clock);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(timeUp.Token, stop);
        await link.RunAsync(either.Token);
        (survey.State, survey.Duration) = (link.State, clock.GetElapsedTime(started));
        return survey;
    }

    private void Count(Frame frame)
    {
        Frames++;
        Version1Frames += frame.Version == MavlinkVersion.V1 ? 1 : 0;
        SignedFrames += frame.IsSigned ? 1 : 0;
        _framesById[frame.Id] = _framesById.GetValueOrDefault(frame.Id) + 1;

        var sender = _senders.GetValueOrDefault(frame.Sender) ?? new SenderSummary(frame.Sender);
        _senders[frame.Sender] = new SenderSummary(
            frame.Sender, sender.Frames + 1, frame.Message as Heartbeat ?? sender.Heartbeat,
            frame.Message as GlobalPositionInt ?? sender.Position, frame.Message as GpsRawInt ?? sender.Gps);
    }
}
