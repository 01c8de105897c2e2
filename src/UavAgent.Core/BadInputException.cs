namespace UavAgent.Core;

/// <summary>
/// Something a user typed or saved is wrong. Each problem names its place, its cause and the remedy.
/// The command line prints them all and exits with status 2.
/// </summary>
internal sealed class BadInputException(IReadOnlyList<string> problems) : Exception(string.Join('\n', problems))
{
    public BadInputException(string problem)
        : this([problem])
    {
    }

    public IReadOnlyList<string> Problems { get; } = problems;
}
