namespace UavAgent.Mavlink.Messages;

/// <summary>
/// A MAVLink message. Its properties have the names, order and units of the XML definition. Reading and writing go in wire
/// order: base fields from the widest to the narrowest, then the extensions. To add one, give it a row in
/// <see cref="MessageKind"/>.
/// </summary>
internal interface IMessage
{
    void Write(PayloadWriter to);
}
