namespace UavAgent.Mavlink.Messages;

/// <summary>What the receiver reports. Its coordinates can be far off without a fix, and its time counts from boot.</summary>
internal sealed record GpsRawInt(
    ulong TimeUsec, GpsFix FixType, int Lat, int Lon, int Alt, ushort Eph, ushort Epv, ushort Vel, ushort Cog,
    byte SatellitesVisible, int AltEllipsoid = 0, uint HAcc = 0, uint VAcc = 0, uint VelAcc = 0, uint HdgAcc = 0,
    ushort Yaw = 0) : IMessage
{
    public static GpsRawInt Read(PayloadReader from) => new(
        TimeUsec: from.U64(), Lat: from.I32(), Lon: from.I32(), Alt: from.I32(), Eph: from.U16(), Epv: from.U16(),
        Vel: from.U16(), Cog: from.U16(), FixType: (GpsFix)from.U8(), SatellitesVisible: from.U8(), AltEllipsoid: from.I32(),
        HAcc: from.U32(), VAcc: from.U32(), VelAcc: from.U32(), HdgAcc: from.U32(), Yaw: from.U16());

    public void Write(PayloadWriter to) => to
        .U64(TimeUsec).I32(Lat).I32(Lon).I32(Alt).U16(Eph).U16(Epv).U16(Vel).U16(Cog).U8((byte)FixType).U8(SatellitesVisible)
        .I32(AltEllipsoid).U32(HAcc).U32(VAcc).U32(VelAcc).U32(HdgAcc).U16(Yaw);
}

/// <summary>The estimated position (1e-7 degrees, mm, cm/s, centidegrees). It is sent even when it is wrong.</summary>
internal sealed record GlobalPositionInt(
    uint TimeBootMs, int Lat, int Lon, int Alt, int RelativeAlt, short Vx, short Vy, short Vz, ushort Hdg) : IMessage
{
    public static GlobalPositionInt Read(PayloadReader from) => new(
        TimeBootMs: from.U32(), Lat: from.I32(), Lon: from.I32(), Alt: from.I32(), RelativeAlt: from.I32(), Vx: from.I16(),
        Vy: from.I16(), Vz: from.I16(), Hdg: from.U16());

    public void Write(PayloadWriter to) => to
        .U32(TimeBootMs).I32(Lat).I32(Lon).I32(Alt).I32(RelativeAlt).I16(Vx).I16(Vy).I16(Vz).U16(Hdg);
}

/// <summary>Which estimates are good. ArduPilot only.</summary>
internal sealed record EkfStatusReport(
    EkfEstimates Flags, float VelocityVariance, float PosHorizVariance, float PosVertVariance, float CompassVariance,
    float TerrainAltVariance, float AirspeedVariance = 0) : IMessage
{
    public static EkfStatusReport Read(PayloadReader from) => new(
        VelocityVariance: from.F32(), PosHorizVariance: from.F32(), PosVertVariance: from.F32(), CompassVariance: from.F32(),
        TerrainAltVariance: from.F32(), Flags: (EkfEstimates)from.U16(), AirspeedVariance: from.F32());

    public void Write(PayloadWriter to) => to
        .F32(VelocityVariance).F32(PosHorizVariance).F32(PosVertVariance).F32(CompassVariance).F32(TerrainAltVariance)
        .U16((ushort)Flags).F32(AirspeedVariance);
}

/// <summary>Where the vehicle returns to.</summary>
internal sealed record HomePosition(
    int Latitude, int Longitude, int Altitude, float X, float Y, float Z, float[] Q, float ApproachX, float ApproachY,
    float ApproachZ, ulong TimeUsec = 0) : IMessage
{
    public static HomePosition Read(PayloadReader from) => new(
        Latitude: from.I32(), Longitude: from.I32(), Altitude: from.I32(), X: from.F32(), Y: from.F32(), Z: from.F32(),
        Q: from.Array(4, from.F32), ApproachX: from.F32(), ApproachY: from.F32(), ApproachZ: from.F32(),
        TimeUsec: from.U64());

    public void Write(PayloadWriter to) => to
        .I32(Latitude).I32(Longitude).I32(Altitude).F32(X).F32(Y).F32(Z).Array(Q, 4, to.F32).F32(ApproachX).F32(ApproachY)
        .F32(ApproachZ).U64(TimeUsec);
}

/// <summary>The origin of the local frame, sent when the estimator sets it.</summary>
internal sealed record GpsGlobalOrigin(int Latitude, int Longitude, int Altitude, ulong TimeUsec = 0) : IMessage
{
    public static GpsGlobalOrigin Read(PayloadReader from) => new(
        Latitude: from.I32(), Longitude: from.I32(), Altitude: from.I32(), TimeUsec: from.U64());

    public void Write(PayloadWriter to) => to.I32(Latitude).I32(Longitude).I32(Altitude).U64(TimeUsec);
}
