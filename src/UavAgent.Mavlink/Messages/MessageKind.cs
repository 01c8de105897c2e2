using System.Collections.Frozen;

namespace UavAgent.Mavlink.Messages;

/// <summary>What framing needs to know of a message. Tests check each row and layout against the XML definitions.</summary>
/// <param name="BaseLength">Bytes without the extension fields, which is all that MAVLink 1 carries.</param>
internal sealed record MessageKind(
    MessageId Id, string Name, byte CrcExtra, int BaseLength, int FullLength, Type Type, Func<PayloadReader, IMessage> Read)
{
    public static IReadOnlyList<MessageKind> All { get; } =
    [
        Row(MessageId.Heartbeat, "HEARTBEAT", 50, 9, 9, Heartbeat.Read),
        Row(MessageId.SysStatus, "SYS_STATUS", 124, 31, 43, SysStatus.Read),
        Row(MessageId.SystemTime, "SYSTEM_TIME", 137, 12, 12, SystemTime.Read),
        Row(MessageId.ParamRequestRead, "PARAM_REQUEST_READ", 214, 20, 20, ParamRequestRead.Read),
        Row(MessageId.ParamValue, "PARAM_VALUE", 220, 25, 25, ParamValue.Read),
        Row(MessageId.ParamSet, "PARAM_SET", 168, 23, 23, ParamSet.Read),
        Row(MessageId.GpsRawInt, "GPS_RAW_INT", 24, 30, 52, GpsRawInt.Read),
        Row(MessageId.GlobalPositionInt, "GLOBAL_POSITION_INT", 104, 28, 28, GlobalPositionInt.Read),
        Row(MessageId.MissionRequest, "MISSION_REQUEST", 230, 4, 5, MissionRequest.Read),
        Row(MessageId.MissionCurrent, "MISSION_CURRENT", 28, 2, 18, MissionCurrent.Read),
        Row(MessageId.MissionRequestList, "MISSION_REQUEST_LIST", 132, 2, 3, MissionRequestList.Read),
        Row(MessageId.MissionCount, "MISSION_COUNT", 221, 4, 9, MissionCount.Read),
        Row(MessageId.MissionItemReached, "MISSION_ITEM_REACHED", 11, 2, 2, MissionItemReached.Read),
        Row(MessageId.MissionAck, "MISSION_ACK", 153, 3, 8, MissionAck.Read),
        Row(MessageId.GpsGlobalOrigin, "GPS_GLOBAL_ORIGIN", 39, 12, 20, GpsGlobalOrigin.Read),
        Row(MessageId.MissionRequestInt, "MISSION_REQUEST_INT", 196, 4, 5, MissionRequestInt.Read),
        Row(MessageId.RequestDataStream, "REQUEST_DATA_STREAM", 148, 6, 6, RequestDataStream.Read),
        Row(MessageId.MissionItemInt, "MISSION_ITEM_INT", 38, 37, 38, MissionItemInt.Read),
        Row(MessageId.CommandLong, "COMMAND_LONG", 152, 33, 33, CommandLong.Read),
        Row(MessageId.CommandAck, "COMMAND_ACK", 143, 3, 10, CommandAck.Read),
        Row(MessageId.TimeSync, "TIMESYNC", 34, 16, 18, TimeSync.Read),
        Row(MessageId.BatteryStatus, "BATTERY_STATUS", 154, 36, 54, BatteryStatus.Read),
        Row(MessageId.AutopilotVersion, "AUTOPILOT_VERSION", 178, 60, 78, AutopilotVersion.Read),
        Row(MessageId.EkfStatusReport, "EKF_STATUS_REPORT", 71, 22, 26, EkfStatusReport.Read),
        Row(MessageId.HomePosition, "HOME_POSITION", 104, 52, 60, HomePosition.Read),
        Row(MessageId.MessageInterval, "MESSAGE_INTERVAL", 95, 6, 6, MessageInterval.Read),
        Row(MessageId.NamedValueFloat, "NAMED_VALUE_FLOAT", 170, 18, 18, NamedValueFloat.Read),
        Row(MessageId.NamedValueInt, "NAMED_VALUE_INT", 44, 18, 18, NamedValueInt.Read),
        Row(MessageId.StatusText, "STATUSTEXT", 83, 51, 54, StatusText.Read),
    ];

    private static readonly FrozenDictionary<MessageId, MessageKind> ById = All.ToFrozenDictionary(kind => kind.Id);
    private static readonly FrozenDictionary<Type, MessageKind> ByType = All.ToFrozenDictionary(kind => kind.Type);

    public static MessageKind? Find(MessageId id) => ById.GetValueOrDefault(id);

    public static MessageKind Of(IMessage message) => ByType[message.GetType()];

    private static MessageKind Row<T>(
        MessageId id, string name, byte crcExtra, int baseLength, int fullLength, Func<PayloadReader, T> read)
        where T : class, IMessage => new(id, name, crcExtra, baseLength, fullLength, typeof(T), read);
}
