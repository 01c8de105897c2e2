using UavAgent.Mavlink.Frames;
using UavAgent.Mavlink.Messages;
using UavAgent.Mavlink.Missions;
using UavAgent.Sitl.Emulator;
using UavAgent.Sitl.Vehicles;

namespace UavAgent.Sitl.Tests.Emulator;

/// <summary>A message, and the simulated seconds since boot at which it came.</summary>
internal sealed record Heard(double Seconds, IMessage Message);

/// <summary>An emulated copter in virtual time, and a companion that talks to it in bytes.</summary>
internal sealed class Bench
{
    public static readonly MavlinkAddress Companion = new(1, 191);

    private readonly FrameWriter _writer = new(Companion);
    private readonly FrameParser _parser = new();

    public Bench(IReadOnlyList<MissionItem> mission = null)
    {
        var plan = Plan(mission);
        Copter = new Copter(plan, DateTimeOffset.UnixEpoch.AddYears(50));
        Port = new TelemetryPort(Copter, plan);
    }

    public Copter Copter { get; }

    public TelemetryPort Port { get; }

    public List<Heard> Heard { get; } = [];

    /// <summary>By default, a take-off and a hover, on the battery of ArduPilot's simulator.</summary>
    public static VehiclePlan Plan(IReadOnlyList<MissionItem> mission = null) => new(
        "v1",
        1,
        mission
            ?? [MissionItem.Home(-35.36, 149.16, 584), new(MavCommand.Takeoff, Altitude: 30), new(MavCommand.LoiterUnlimited)],
        Speedup: 50,
        TimeSpan.FromHours(3.3 / VehiclePlan.FlightAmps));

    public static CommandLong Stream(MessageId id, float microseconds) =>
        new(1, 1, MavCommand.SetMessageInterval, Param1: (float)id, Param2: microseconds);

    /// <returns>The answers.</returns>
    public IMessage[] Send(IMessage message)
    {
        Port.Receive(_writer.Write(message));
        return Listen();
    }

    /// <returns>What came meanwhile.</returns>
    public IMessage[] Run(double seconds)
    {
        List<IMessage> messages = [];
        for (var step = 0; step < seconds * 20; step++)
        {
            Port.Advance(TimeSpan.FromMilliseconds(50));
            messages.AddRange(Listen());
        }

        return [.. messages];
    }

    private IMessage[] Listen()
    {
        IMessage[] messages = [.. _parser.Parse(Port.TakeOutput()).Select(frame => frame.Message)];
        Heard.AddRange(messages.Select(message => new Heard(Copter.Clock.TotalSeconds, message)));
        return messages;
    }
}
