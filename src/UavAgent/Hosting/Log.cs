using Microsoft.Extensions.Logging;
using UavAgent.Core;
using UavAgent.Core.Fleet;

namespace UavAgent.Hosting;

/// <summary>Every line that the agent itself logs. None is written for each request, and none names a user.</summary>
internal static partial class Log
{
    [LoggerMessage(LogLevel.Information, "{Role} {Name} is running, with a capacity of {Capacity} in {DataFolder}")]
    public static partial void Started(this ILogger logger, NodeRole role, string name, Capacity capacity, string dataFolder);

    [LoggerMessage(LogLevel.Information, "{What}: {Address}")]
    public static partial void Listening(this ILogger logger, string what, string address);

    [LoggerMessage(LogLevel.Information, "Catalog {Version}, with {Items} items")]
    public static partial void CatalogLoaded(this ILogger logger, long version, int items);

    [LoggerMessage(LogLevel.Warning, "The stored {What} cannot be used, so the node starts without it. {Cause}")]
    public static partial void Discarded(this ILogger logger, string what, string cause);

    [LoggerMessage(LogLevel.Information, "Contact with {Peer}")]
    public static partial void ContactOpened(this ILogger logger, string peer);

    [LoggerMessage(LogLevel.Information, "Contact with {Peer} ended, {Sent} bytes sent and {Received} received: {Reason}")]
    public static partial void ContactClosed(this ILogger logger, string peer, long sent, long received, string reason);

    [LoggerMessage(LogLevel.Warning, "{Topic}: {Cause}")]
    public static partial void Problem(this ILogger logger, string topic, string cause);

    [LoggerMessage(LogLevel.Information, "{Topic}: well again")]
    public static partial void Recovered(this ILogger logger, string topic);

    [LoggerMessage(LogLevel.Information, "Stopped")]
    public static partial void Stopped(this ILogger logger);
}
