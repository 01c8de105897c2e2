using UavAgent.Mavlink.Companion;
using UavAgent.Mavlink.Messages;
using UavAgent.Mavlink.Tests.Support;

namespace UavAgent.Mavlink.Tests.Companion;

/// <summary>
/// The agent never flies the vehicle. Ids are plain numbers here, so that the test does not lean on the guard's list.
/// </summary>
public sealed class GuardedOutboxTests
{
    /// <summary>Heartbeat, parameter read, mission list, ack and item request, command, named value, text.</summary>
    private static readonly int[] HarmlessMessages = [0, 20, 43, 47, 51, 76, 251, 253];

    /// <summary>Set message interval, request message.</summary>
    private static readonly int[] HarmlessCommands = [511, 512];

    [Fact]
    public void Agent_WhateverItHears_SendsNoArmModeMissionWriteOrParameterWrite()
    {
        HashSet<int> messages = [];
        HashSet<int> commands = [];
        for (var seed = 0; seed < 20; seed++)
        {
            var random = new Random(seed);
            var bench = new Bench { Loses = _ => random.Next(10) == 0 };
            bench.Companion.Reports.Say("Cache ready", Severity.Info);
            bench.Companion.Reports.Set("ITEMS", 3);
            bench.Companion.Parameters.Read("SERIAL2_PROTOCOL", _ => { });
            for (var step = 0; step < 400; step++)
            {
                var message = Sample.RandomMessage(MessageKind.All[random.Next(MessageKind.All.Count)], random);
                bench.Hear(random.Next(4) == 0 ? Sample.GroundStation : Sample.Autopilot, message);
                bench.Autopilot.Armed = step % 100 > 50;
                Assert.Equal(bench.Run(0.2).Sent.Count, bench.State.Counters.FramesSent);
            }

            messages.UnionWith(bench.Sent.Select(sent => (int)sent.Frame.Id));
            commands.UnionWith(bench.SentOf<CommandLong>().Select(sent => (int)sent.Command));
        }

        Assert.Equal(HarmlessMessages, messages.Order());
        Assert.Equal(HarmlessCommands, commands.Order());
    }

    [Fact]
    public void Allows_OfAllCommands_OnlyTheTwoThatAskForMessages() => Assert.Equal(
        HarmlessCommands, Enumerable.Range(0, 65536).Where(id => GuardedOutbox.Allows(new CommandLong(7, 1, (MavCommand)id))));

    [Fact]
    public void Send_AnyOtherMessage_ThrowsAndLeavesNothingToSend()
    {
        var outbox = new GuardedOutbox(null);
        outbox.Join(Sample.Autopilot);
        IMessage[] forbidden =
        [
            new CommandLong(7, 1, MavCommand.ArmDisarm, Param1: 1),
            new CommandLong(7, 1, MavCommand.DoSetMode, Param1: 1, Param2: 3),
            new MissionAck(7, 1, MissionResult.Cancelled),
            Sample.Heartbeat with { Type = ComponentType.Gcs, Autopilot = AutopilotKind.Invalid },
            .. MessageKind.All.Where(kind => !HarmlessMessages.Contains((int)kind.Id))
                .Select(kind => Sample.RandomMessage(kind, new(1))),
        ];

        Assert.All(forbidden, message => Assert.Throws<InvalidOperationException>(() => outbox.Send(message)));
        Assert.Empty(outbox.Drain());
    }
}
