using UavAgent.Mavlink.Companion;
using UavAgent.Mavlink.Frames;
using UavAgent.Mavlink.Messages;
using UavAgent.Mavlink.Vehicle;

namespace UavAgent.Mavlink.Tests.Support;

/// <summary>A companion and an autopilot, joined in virtual time by a wire that can lose frames.</summary>
internal sealed class Bench(FlightLinkOptions options = null, BenchAutopilot autopilot = null)
{
    private static readonly TimeSpan Step = TimeSpan.FromMilliseconds(50);

    public CompanionComputer Companion { get; } = new(options ?? new());

    public BenchAutopilot Autopilot { get; set; } = autopilot ?? new();

    public Func<Frame, bool> Loses { get; set; } = _ => false;

    public List<(Frame Frame, TimeSpan At)> Sent { get; } = [];

    public TimeSpan Now { get; private set; }

    public VehicleState State => Companion.Snapshot(Now);

    public List<T> SentOf<T>() => [.. Sent.Select(sent => sent.Frame.Message).OfType<T>()];

    public List<MessageId> RatesRequested() =>
        [.. SentOf<CommandLong>().Where(sent => sent.Command == MavCommand.SetMessageInterval)
            .Select(sent => (MessageId)sent.Param1)];

    public void Hear(MavlinkAddress sender, IMessage message) => Companion.Handle(Sample.From(sender, message), Now);

    public Bench Run(double seconds)
    {
        for (var end = Now + TimeSpan.FromSeconds(seconds); Now < end; Now += Step)
        {
            foreach (var frame in Autopilot.Poll(Now).Select(Sample.Parse).Where(frame => !Loses(frame)))
            {
                Companion.Handle(frame, Now);
            }

            foreach (var frame in Companion.Poll(Now).Select(Sample.Parse))
            {
                Sent.Add((frame, Now));
                if (!Loses(frame))
                {
                    Autopilot.Handle(frame);
                }
            }
        }

        return this;
    }
}
