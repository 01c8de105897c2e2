namespace UavAgent.Mavlink.Messages;

/// <summary>The item being flown. On ArduPilot, Total leaves out home. MissionId is 0 where it is not supported.</summary>
internal sealed record MissionCurrent(
    ushort Seq, ushort Total = 0, MissionState MissionState = 0, byte MissionMode = 0, uint MissionId = 0, uint FenceId = 0,
    uint RallyPointsId = 0) : IMessage
{
    public static MissionCurrent Read(PayloadReader from) => new(
        Seq: from.U16(), Total: from.U16(), MissionState: (MissionState)from.U8(), MissionMode: from.U8(),
        MissionId: from.U32(), FenceId: from.U32(), RallyPointsId: from.U32());

    public void Write(PayloadWriter to) => to
        .U16(Seq).U16(Total).U8((byte)MissionState).U8(MissionMode).U32(MissionId).U32(FenceId).U32(RallyPointsId);
}

/// <summary>Starts a download.</summary>
internal sealed record MissionRequestList(byte TargetSystem, byte TargetComponent, byte MissionType = 0) : IMessage
{
    public static MissionRequestList Read(PayloadReader from) => new(
        TargetSystem: from.U8(), TargetComponent: from.U8(), MissionType: from.U8());

    public void Write(PayloadWriter to) => to.U8(TargetSystem).U8(TargetComponent).U8(MissionType);
}

/// <summary>Answers the start of a download, or starts an upload. On ArduPilot the count includes home.</summary>
internal sealed record MissionCount(
    byte TargetSystem, byte TargetComponent, ushort Count, byte MissionType = 0, uint OpaqueId = 0) : IMessage
{
    public static MissionCount Read(PayloadReader from) => new(
        Count: from.U16(), TargetSystem: from.U8(), TargetComponent: from.U8(), MissionType: from.U8(), OpaqueId: from.U32());

    public void Write(PayloadWriter to) => to.U16(Count).U8(TargetSystem).U8(TargetComponent).U8(MissionType).U32(OpaqueId);
}

/// <summary>The older request for an item, which ArduPilot still sends during an upload.</summary>
internal sealed record MissionRequest(byte TargetSystem, byte TargetComponent, ushort Seq, byte MissionType = 0) : IMessage
{
    public static MissionRequest Read(PayloadReader from) => new(
        Seq: from.U16(), TargetSystem: from.U8(), TargetComponent: from.U8(), MissionType: from.U8());

    public void Write(PayloadWriter to) => to.U16(Seq).U8(TargetSystem).U8(TargetComponent).U8(MissionType);
}

/// <summary>Asks for one item.</summary>
internal sealed record MissionRequestInt(byte TargetSystem, byte TargetComponent, ushort Seq, byte MissionType = 0) : IMessage
{
    public static MissionRequestInt Read(PayloadReader from) => new(
        Seq: from.U16(), TargetSystem: from.U8(), TargetComponent: from.U8(), MissionType: from.U8());

    public void Write(PayloadWriter to) => to.U16(Seq).U8(TargetSystem).U8(TargetComponent).U8(MissionType);
}

/// <summary>One item. In a global frame, X and Y are latitude and longitude in 1e-7 degrees.</summary>
internal sealed record MissionItemInt(
    byte TargetSystem, byte TargetComponent, ushort Seq, CoordinateFrame Frame, MavCommand Command, byte Current,
    byte Autocontinue, float Param1, float Param2, float Param3, float Param4, int X, int Y, float Z,
    byte MissionType = 0) : IMessage
{
    public static MissionItemInt Read(PayloadReader from) => new(
        Param1: from.F32(), Param2: from.F32(), Param3: from.F32(), Param4: from.F32(), X: from.I32(), Y: from.I32(),
        Z: from.F32(), Seq: from.U16(), Command: (MavCommand)from.U16(), TargetSystem: from.U8(), TargetComponent: from.U8(),
        Frame: (CoordinateFrame)from.U8(), Current: from.U8(), Autocontinue: from.U8(), MissionType: from.U8());

    public void Write(PayloadWriter to) => to
        .F32(Param1).F32(Param2).F32(Param3).F32(Param4).I32(X).I32(Y).F32(Z).U16(Seq).U16((ushort)Command).U8(TargetSystem)
        .U8(TargetComponent).U8((byte)Frame).U8(Current).U8(Autocontinue).U8(MissionType);
}

/// <summary>Ends a transfer, or refuses one.</summary>
internal sealed record MissionAck(
    byte TargetSystem, byte TargetComponent, MissionResult Type, byte MissionType = 0, uint OpaqueId = 0) : IMessage
{
    public static MissionAck Read(PayloadReader from) => new(
        TargetSystem: from.U8(), TargetComponent: from.U8(), Type: (MissionResult)from.U8(), MissionType: from.U8(),
        OpaqueId: from.U32());

    public void Write(PayloadWriter to) => to.U8(TargetSystem).U8(TargetComponent).U8((byte)Type).U8(MissionType).U32(OpaqueId);
}

/// <summary>Sent when an item is done, which for a loiter is after the hold.</summary>
internal sealed record MissionItemReached(ushort Seq) : IMessage
{
    public static MissionItemReached Read(PayloadReader from) => new(Seq: from.U16());

    public void Write(PayloadWriter to) => to.U16(Seq);
}
