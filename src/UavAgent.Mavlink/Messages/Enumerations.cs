namespace UavAgent.Mavlink.Messages;

// Only the values that we use are named. Any other passes through as its number.

/// <summary>MAV_TYPE.</summary>
internal enum ComponentType : byte
{
    Generic = 0,
    FixedWing = 1,
    Quadrotor = 2,
    AntennaTracker = 5,
    Gcs = 6,
    GroundRover = 10,
    Hexarotor = 13,
    Octorotor = 14,
    OnboardController = 18,
    Gimbal = 26,
    Adsb = 27,
}

/// <summary>MAV_AUTOPILOT.</summary>
internal enum AutopilotKind : byte
{
    Generic = 0,
    ArduPilot = 3,
    Invalid = 8,
    Px4 = 12,
}

/// <summary>MAV_MODE_FLAG.</summary>
[Flags]
internal enum BaseModes : byte
{
    None = 0,
    CustomMode = 1,
    Auto = 4,
    Guided = 8,
    Stabilize = 16,
    ManualInput = 64,
    Armed = 128,
}

/// <summary>MAV_STATE.</summary>
internal enum SystemStatus : byte
{
    Uninitialised = 0,
    Boot = 1,
    Calibrating = 2,
    Standby = 3,
    Active = 4,
    Critical = 5,
    Emergency = 6,
}

/// <summary>GPS_FIX_TYPE.</summary>
internal enum GpsFix : byte
{
    NoGps = 0,
    NoFix = 1,
    Fix2D = 2,
    Fix3D = 3,
    Dgps = 4,
    RtkFloat = 5,
    RtkFixed = 6,
    Static = 7,
    Ppp = 8,
}

/// <summary>EKF_STATUS_FLAGS.</summary>
[Flags]
internal enum EkfEstimates : ushort
{
    None = 0,
    Attitude = 1,
    HorizontalVelocity = 2,
    VerticalVelocity = 4,
    RelativePosition = 8,
    AbsolutePosition = 16,
    Altitude = 32,
    HeightAboveGround = 64,
    ConstantPositionMode = 128,
    PredictedRelativePosition = 256,
    PredictedAbsolutePosition = 512,
    Uninitialised = 1024,
}

/// <summary>MISSION_STATE.</summary>
internal enum MissionState : byte
{
    Unknown = 0,
    NoMission = 1,
    NotStarted = 2,
    Active = 3,
    Paused = 4,
    Complete = 5,
}

/// <summary>MAV_MISSION_RESULT.</summary>
internal enum MissionResult : byte
{
    Accepted = 0,
    Error = 1,
    UnsupportedFrame = 2,
    Unsupported = 3,
    NoSpace = 4,
    Invalid = 5,
    InvalidSequence = 13,
    Denied = 14,
    Cancelled = 15,
}

/// <summary>MAV_RESULT.</summary>
internal enum CommandResult : byte
{
    Accepted = 0,
    TemporarilyRejected = 1,
    Denied = 2,
    Unsupported = 3,
    Failed = 4,
    InProgress = 5,
}

/// <summary>MAV_SEVERITY.</summary>
internal enum Severity : byte
{
    Emergency = 0,
    Alert = 1,
    Critical = 2,
    Error = 3,
    Warning = 4,
    Notice = 5,
    Info = 6,
    Debug = 7,
}

/// <summary>MAV_FRAME.</summary>
internal enum CoordinateFrame : byte
{
    Global = 0,
    LocalNed = 1,
    Mission = 2,
    GlobalRelativeAltitude = 3,
    GlobalInt = 5,
    GlobalRelativeAltitudeInt = 6,
    GlobalTerrainAltitude = 10,
    GlobalTerrainAltitudeInt = 11,
}

/// <summary>MAV_CMD.</summary>
internal enum MavCommand : ushort
{
    Waypoint = 16,
    LoiterUnlimited = 17,
    LoiterTurns = 18,
    LoiterTime = 19,
    ReturnToLaunch = 20,
    Land = 21,
    Takeoff = 22,
    LoiterToAltitude = 31,
    SplineWaypoint = 82,
    VtolTakeoff = 84,
    VtolLand = 85,
    NavDelay = 93,
    PayloadPlace = 94,
    DoSetMode = 176,
    DoJump = 177,
    DoChangeSpeed = 178,
    RebootShutdown = 246,
    MissionStart = 300,
    ArmDisarm = 400,
    GetMessageInterval = 510,
    SetMessageInterval = 511,
    RequestMessage = 512,
    JumpTag = 600,
    DoJumpTag = 601,
}
