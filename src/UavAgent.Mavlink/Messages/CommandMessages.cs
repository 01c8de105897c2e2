namespace UavAgent.Mavlink.Messages;

/// <summary>A command and its seven parameters.</summary>
internal sealed record CommandLong(
    byte TargetSystem, byte TargetComponent, MavCommand Command, byte Confirmation = 0, float Param1 = 0, float Param2 = 0,
    float Param3 = 0, float Param4 = 0, float Param5 = 0, float Param6 = 0, float Param7 = 0) : IMessage
{
    public static CommandLong Read(PayloadReader from) => new(
        Param1: from.F32(), Param2: from.F32(), Param3: from.F32(), Param4: from.F32(), Param5: from.F32(),
        Param6: from.F32(), Param7: from.F32(), Command: (MavCommand)from.U16(), TargetSystem: from.U8(),
        TargetComponent: from.U8(), Confirmation: from.U8());

    public void Write(PayloadWriter to) => to
        .F32(Param1).F32(Param2).F32(Param3).F32(Param4).F32(Param5).F32(Param6).F32(Param7).U16((ushort)Command)
        .U8(TargetSystem).U8(TargetComponent).U8(Confirmation);
}

/// <summary>The result of a command. It does not repeat the parameters.</summary>
internal sealed record CommandAck(
    MavCommand Command, CommandResult Result, byte Progress = 0, int ResultParam2 = 0, byte TargetSystem = 0,
    byte TargetComponent = 0) : IMessage
{
    public static CommandAck Read(PayloadReader from) => new(
        Command: (MavCommand)from.U16(), Result: (CommandResult)from.U8(), Progress: from.U8(), ResultParam2: from.I32(),
        TargetSystem: from.U8(), TargetComponent: from.U8());

    public void Write(PayloadWriter to) => to
        .U16((ushort)Command).U8((byte)Result).U8(Progress).I32(ResultParam2).U8(TargetSystem).U8(TargetComponent);
}

/// <summary>The interval at which a message is streamed: -1 stopped, 0 not available.</summary>
internal sealed record MessageInterval(ushort MessageId, int IntervalUs) : IMessage
{
    public static MessageInterval Read(PayloadReader from) => new(IntervalUs: from.I32(), MessageId: from.U16());

    public void Write(PayloadWriter to) => to.I32(IntervalUs).U16(MessageId);
}

/// <summary>The older way to set rates, in groups. It overwrites every interval on its port.</summary>
internal sealed record RequestDataStream(
    byte TargetSystem, byte TargetComponent, byte ReqStreamId, ushort ReqMessageRate, byte StartStop) : IMessage
{
    public static RequestDataStream Read(PayloadReader from) => new(
        ReqMessageRate: from.U16(), TargetSystem: from.U8(), TargetComponent: from.U8(), ReqStreamId: from.U8(),
        StartStop: from.U8());

    public void Write(PayloadWriter to) => to
        .U16(ReqMessageRate).U8(TargetSystem).U8(TargetComponent).U8(ReqStreamId).U8(StartStop);
}

/// <summary>Asks for a parameter, by name when the index is -1.</summary>
internal sealed record ParamRequestRead(byte TargetSystem, byte TargetComponent, string ParamId, short ParamIndex) : IMessage
{
    public static ParamRequestRead Read(PayloadReader from) => new(
        ParamIndex: from.I16(), TargetSystem: from.U8(), TargetComponent: from.U8(), ParamId: from.Text(16));

    public void Write(PayloadWriter to) => to.I16(ParamIndex).U8(TargetSystem).U8(TargetComponent).Text(ParamId, 16);
}

/// <summary>A parameter's value, asked for or not.</summary>
internal sealed record ParamValue(
    string ParamId, float Value, byte ParamType, ushort ParamCount, ushort ParamIndex) : IMessage
{
    public static ParamValue Read(PayloadReader from) => new(
        Value: from.F32(), ParamCount: from.U16(), ParamIndex: from.U16(), ParamId: from.Text(16), ParamType: from.U8());

    public void Write(PayloadWriter to) => to.F32(Value).U16(ParamCount).U16(ParamIndex).Text(ParamId, 16).U8(ParamType);
}

/// <summary>Writes a parameter.</summary>
internal sealed record ParamSet(
    byte TargetSystem, byte TargetComponent, string ParamId, float Value, byte ParamType) : IMessage
{
    public static ParamSet Read(PayloadReader from) => new(
        Value: from.F32(), TargetSystem: from.U8(), TargetComponent: from.U8(), ParamId: from.Text(16),
        ParamType: from.U8());

    public void Write(PayloadWriter to) => to
        .F32(Value).U8(TargetSystem).U8(TargetComponent).Text(ParamId, 16).U8(ParamType);
}
