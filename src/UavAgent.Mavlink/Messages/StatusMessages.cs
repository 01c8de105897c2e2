namespace UavAgent.Mavlink.Messages;

/// <summary>Says that a component is alive, and what it is.</summary>
internal sealed record Heartbeat(
    ComponentType Type, AutopilotKind Autopilot, BaseModes BaseMode, uint CustomMode, SystemStatus SystemStatus,
    byte MavlinkVersion = 3) : IMessage
{
    public static Heartbeat Read(PayloadReader from) => new(
        CustomMode: from.U32(), Type: (ComponentType)from.U8(), Autopilot: (AutopilotKind)from.U8(),
        BaseMode: (BaseModes)from.U8(), SystemStatus: (SystemStatus)from.U8(), MavlinkVersion: from.U8());

    public void Write(PayloadWriter to) => to
        .U32(CustomMode).U8((byte)Type).U8((byte)Autopilot).U8((byte)BaseMode).U8((byte)SystemStatus).U8(MavlinkVersion);
}

/// <summary>Sensor health and the main battery: mV (65535 unknown), cA and per cent (-1 unknown).</summary>
internal sealed record SysStatus(
    uint OnboardControlSensorsPresent, uint OnboardControlSensorsEnabled, uint OnboardControlSensorsHealth, ushort Load,
    ushort VoltageBattery, short CurrentBattery, sbyte BatteryRemaining, ushort DropRateComm, ushort ErrorsComm,
    ushort ErrorsCount1, ushort ErrorsCount2, ushort ErrorsCount3, ushort ErrorsCount4,
    uint OnboardControlSensorsPresentExtended = 0, uint OnboardControlSensorsEnabledExtended = 0,
    uint OnboardControlSensorsHealthExtended = 0) : IMessage
{
    public static SysStatus Read(PayloadReader from) => new(
        OnboardControlSensorsPresent: from.U32(), OnboardControlSensorsEnabled: from.U32(),
        OnboardControlSensorsHealth: from.U32(), Load: from.U16(), VoltageBattery: from.U16(), CurrentBattery: from.I16(),
        DropRateComm: from.U16(), ErrorsComm: from.U16(), ErrorsCount1: from.U16(), ErrorsCount2: from.U16(),
        ErrorsCount3: from.U16(), ErrorsCount4: from.U16(), BatteryRemaining: from.I8(),
        OnboardControlSensorsPresentExtended: from.U32(), OnboardControlSensorsEnabledExtended: from.U32(),
        OnboardControlSensorsHealthExtended: from.U32());

    public void Write(PayloadWriter to) => to
        .U32(OnboardControlSensorsPresent).U32(OnboardControlSensorsEnabled).U32(OnboardControlSensorsHealth).U16(Load)
        .U16(VoltageBattery).I16(CurrentBattery).U16(DropRateComm).U16(ErrorsComm).U16(ErrorsCount1).U16(ErrorsCount2)
        .U16(ErrorsCount3).U16(ErrorsCount4).I8(BatteryRemaining).U32(OnboardControlSensorsPresentExtended)
        .U32(OnboardControlSensorsEnabledExtended).U32(OnboardControlSensorsHealthExtended);
}

/// <summary>One battery. The voltages (mV, 65535 unused) may be cells or the whole pack: only their sum has a meaning.</summary>
internal sealed record BatteryStatus(
    byte Id, byte BatteryFunction, byte Type, short Temperature, ushort[] Voltages, short CurrentBattery,
    int CurrentConsumed, int EnergyConsumed, sbyte BatteryRemaining, int TimeRemaining = 0, byte ChargeState = 0,
    ushort[]? VoltagesExt = null, byte Mode = 0, uint FaultBitmask = 0) : IMessage
{
    public static BatteryStatus Read(PayloadReader from) => new(
        CurrentConsumed: from.I32(), EnergyConsumed: from.I32(), Temperature: from.I16(), Voltages: from.Array(10, from.U16),
        CurrentBattery: from.I16(), Id: from.U8(), BatteryFunction: from.U8(), Type: from.U8(), BatteryRemaining: from.I8(),
        TimeRemaining: from.I32(), ChargeState: from.U8(), VoltagesExt: from.Array(4, from.U16), Mode: from.U8(),
        FaultBitmask: from.U32());

    public void Write(PayloadWriter to) => to
        .I32(CurrentConsumed).I32(EnergyConsumed).I16(Temperature).Array(Voltages, 10, to.U16).I16(CurrentBattery).U8(Id)
        .U8(BatteryFunction).U8(Type).I8(BatteryRemaining).I32(TimeRemaining).U8(ChargeState).Array(VoltagesExt, 4, to.U16)
        .U8(Mode).U32(FaultBitmask);
}

/// <summary>The firmware version, a byte each for major, minor, patch and release type.</summary>
internal sealed record AutopilotVersion(
    ulong Capabilities, uint FlightSwVersion, uint MiddlewareSwVersion, uint OsSwVersion, uint BoardVersion,
    byte[] FlightCustomVersion, byte[] MiddlewareCustomVersion, byte[] OsCustomVersion, ushort VendorId, ushort ProductId,
    ulong Uid, byte[]? Uid2 = null) : IMessage
{
    public static AutopilotVersion Read(PayloadReader from) => new(
        Capabilities: from.U64(), Uid: from.U64(), FlightSwVersion: from.U32(), MiddlewareSwVersion: from.U32(),
        OsSwVersion: from.U32(), BoardVersion: from.U32(), VendorId: from.U16(), ProductId: from.U16(),
        FlightCustomVersion: from.Array(8, from.U8), MiddlewareCustomVersion: from.Array(8, from.U8),
        OsCustomVersion: from.Array(8, from.U8), Uid2: from.Array(18, from.U8));

    public void Write(PayloadWriter to) => to
        .U64(Capabilities).U64(Uid).U32(FlightSwVersion).U32(MiddlewareSwVersion).U32(OsSwVersion).U32(BoardVersion)
        .U16(VendorId).U16(ProductId).Array(FlightCustomVersion, 8, to.U8).Array(MiddlewareCustomVersion, 8, to.U8)
        .Array(OsCustomVersion, 8, to.U8).Array(Uid2, 18, to.U8);
}

/// <summary>Unix time is 0 until the first 3D fix, and runs freely afterwards.</summary>
internal sealed record SystemTime(ulong TimeUnixUsec, uint TimeBootMs) : IMessage
{
    public static SystemTime Read(PayloadReader from) => new(TimeUnixUsec: from.U64(), TimeBootMs: from.U32());

    public void Write(PayloadWriter to) => to.U64(TimeUnixUsec).U32(TimeBootMs);
}

/// <summary>A round-trip probe, in nanoseconds. Tc1 is 0 in a request.</summary>
internal sealed record TimeSync(long Tc1, long Ts1, byte TargetSystem = 0, byte TargetComponent = 0) : IMessage
{
    public static TimeSync Read(PayloadReader from) => new(
        Tc1: from.I64(), Ts1: from.I64(), TargetSystem: from.U8(), TargetComponent: from.U8());

    public void Write(PayloadWriter to) => to.I64(Tc1).I64(Ts1).U8(TargetSystem).U8(TargetComponent);
}
