namespace UavAgent.Doctor;

internal enum Verdict
{
    Pass,

    /// <summary>The check does not apply, or an earlier failure prevents it.</summary>
    Skip,

    Warn,
    Fail,
}

/// <summary>One line of the pre-flight check.</summary>
/// <param name="Remedy">Never null for a warning or a failure.</param>
internal sealed record Finding(string Check, Verdict Status, string Detail, string? Remedy = null)
{
    public static Finding Pass(string check, string detail) => new(check, Verdict.Pass, detail);

    public static Finding Skip(string check, string why) => new(check, Verdict.Skip, why);

    public static Finding Warn(string check, string detail, string remedy) => new(check, Verdict.Warn, detail, remedy);

    public static Finding Fail(string check, string detail, string remedy) => new(check, Verdict.Fail, detail, remedy);

    /// <summary>
    /// For the messages of the rest of the agent, whose first sentence is the cause and whose others are the remedy.
    /// </summary>
    public static Finding FailWith(string check, string message, string otherwise) =>
        message.Split(". ", 2) is [var cause, var remedy] ? Fail(check, $"{cause}.", remedy) : Fail(check, message, otherwise);
}

internal static class FindingLists
{
    public static List<Finding> OrElse(this IEnumerable<Finding> faults, Finding allIsWell) =>
        [.. faults.DefaultIfEmpty(allIsWell)];
}
