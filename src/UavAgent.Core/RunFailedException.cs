namespace UavAgent.Core;

/// <summary>
/// A command cannot go on, for a reason that the operator can act on: a port in use, a locked data folder.
/// The command line prints the message, with no stack trace, and exits with status 1.
/// </summary>
internal sealed class RunFailedException(string message, Exception? cause = null) : Exception(message, cause);
