namespace UavAgent.Peering;

internal enum ContactOutcome
{
    /// <summary>Nobody answered. This is normal out of range.</summary>
    Unreachable,

    /// <summary>One end would not accept the other. Trying again at once is unlikely to help.</summary>
    Refused,

    /// <summary>A link was opened, and has closed.</summary>
    Ended,
}

/// <param name="Cause">For the operator.</param>
internal readonly record struct ContactResult(ContactOutcome Outcome, string Cause);
