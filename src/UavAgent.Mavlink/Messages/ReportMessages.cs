namespace UavAgent.Mavlink.Messages;

/// <summary>A line for the ground station, of at most 50 bytes.</summary>
internal sealed record StatusText(Severity Severity, string Text, ushort Id = 0, byte ChunkSeq = 0) : IMessage
{
    public static StatusText Read(PayloadReader from) => new(
        Severity: (Severity)from.U8(), Text: from.Text(50), Id: from.U16(), ChunkSeq: from.U8());

    public void Write(PayloadWriter to) => to.U8((byte)Severity).Text(Text, 50).U16(Id).U8(ChunkSeq);
}

/// <summary>A figure for the ground station, under a name of at most 10 bytes.</summary>
internal sealed record NamedValueFloat(uint TimeBootMs, string Name, float Value) : IMessage
{
    public static NamedValueFloat Read(PayloadReader from) => new(
        TimeBootMs: from.U32(), Value: from.F32(), Name: from.Text(10));

    public void Write(PayloadWriter to) => to.U32(TimeBootMs).F32(Value).Text(Name, 10);
}

/// <summary>A whole number for the ground station, under a name of at most 10 bytes.</summary>
internal sealed record NamedValueInt(uint TimeBootMs, string Name, int Value) : IMessage
{
    public static NamedValueInt Read(PayloadReader from) => new(TimeBootMs: from.U32(), Value: from.I32(), Name: from.Text(10));

    public void Write(PayloadWriter to) => to.U32(TimeBootMs).I32(Value).Text(Name, 10);
}
