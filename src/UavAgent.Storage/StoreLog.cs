using Microsoft.Extensions.Logging;
using UavAgent.Core.Library;

namespace UavAgent.Storage;

internal static partial class StoreLog
{
    [LoggerMessage(LogLevel.Error, "{Problem} What is stored is still served.")]
    public static partial void CannotStore(this ILogger logger, string problem);

    [LoggerMessage(LogLevel.Information, "The data folder {Folder} can be written again.")]
    public static partial void CanStoreAgain(this ILogger logger, string folder);

    [LoggerMessage(LogLevel.Error, "The database was damaged ({Cause}). It is set aside, and rebuilt from what can be read.")]
    public static partial void DatabaseSetAside(this ILogger logger, string cause);

    [LoggerMessage(LogLevel.Warning, "The database's log ends in {Bytes} unfinished or damaged bytes, which are dropped.")]
    public static partial void LogCut(this ILogger logger, long bytes);

    [LoggerMessage(LogLevel.Warning, "Body {Hash} is removed and must be fetched again: {Cause}")]
    public static partial void BodyDamaged(this ILogger logger, ContentHash hash, string cause);

    [LoggerMessage(LogLevel.Warning, "{Count} bodies in the index have no file, and are forgotten.")]
    public static partial void FilesMissing(this ILogger logger, int count);

    [LoggerMessage(LogLevel.Warning, "The database has lost the newest snapshot. Continuing from the copy in {Path}.")]
    public static partial void UsingCopy(this ILogger logger, string path);

    [LoggerMessage(LogLevel.Warning, "The snapshot's copy in {Path} is damaged. The next save replaces it.")]
    public static partial void CopyDamaged(this ILogger logger, string path);

    [LoggerMessage(LogLevel.Error, "A handler of lost bodies failed.")]
    public static partial void HandlerFailed(this ILogger logger, Exception cause);
}
