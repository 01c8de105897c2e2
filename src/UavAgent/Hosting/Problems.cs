using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;
using UavAgent.Input;

namespace UavAgent.Hosting;

/// <summary>
/// What is wrong just now, by topic, for the operator. A fault that lasts is logged when it starts and when it ends, not at each
/// retry, so that it cannot fill the card. Topics are fixed words or the fleet's names, which bounds them.
/// </summary>
internal sealed class Problems(ILogger logger)
{
    private readonly ConcurrentDictionary<string, string> _causes = new();

    public IReadOnlyList<string> Current =>
        [.. _causes.Select(problem => $"{problem.Key}: {problem.Value}").Order(StringComparer.Ordinal)];

    /// <param name="cause">Null when all is well.</param>
    public void Set(string topic, string? cause)
    {
        if (cause is null)
        {
            if (_causes.TryRemove(topic, out _))
            {
                logger.Recovered(topic);
            }

            return;
        }

        var text = Spelling.Printable(cause);
        if (_causes.TryAdd(topic, text))
        {
            logger.Problem(topic, text);
        }

        _causes[topic] = text;
    }
}
