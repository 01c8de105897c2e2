using System.Text;
using UavAgent.Mavlink.Messages;

namespace UavAgent.Mavlink.Companion;

/// <summary>
/// Texts and figures for the ground station. They share a slow radio with the pilot's telemetry, so at most one text goes out
/// every two seconds and one figure every second, the figures taking turns.
/// </summary>
internal sealed class GroundReports
{
    public const int MostTexts = 8;
    public const int MostValues = 16;

    private const int LongestText = 50;
    private const int LongestName = 10;
    private static readonly TimeSpan TextInterval = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan ValueInterval = TimeSpan.FromSeconds(1);

    private readonly List<StatusText> _texts = [];
    private readonly OrderedDictionary<string, float> _values = [];
    private TimeSpan _nextText;
    private TimeSpan _nextValue;
    private int _turn;

    public int TextsDropped { get; private set; }

    /// <summary>A text that is already waiting is not queued again. A full queue drops its oldest, least severe text.</summary>
    public void Say(string text, Severity severity)
    {
        var message = new StatusText(severity, string.Concat(text.Take(LongestText).Select(c => char.IsControl(c) ? ' ' : c)));
        if (!_texts.Contains(message))
        {
            _texts.Add(message);
        }

        if (_texts.Count > MostTexts)
        {
            _texts.Remove(_texts.MaxBy(waiting => waiting.Severity)!);
            TextsDropped++;
        }
    }

    public void Set(string name, float value)
    {
        if (name.Length is 0 or > LongestName || !Ascii.IsValid(name)
            || (_values.Count == MostValues && !_values.ContainsKey(name)))
        {
            throw new ArgumentException(
                $"There is room for {MostValues} names of 1 to {LongestName} ASCII characters.", nameof(name));
        }

        _values[name] = value;
    }

    public void Poll(GuardedOutbox outbox, TimeSpan now)
    {
        if (now >= _nextText && _texts.MinBy(waiting => waiting.Severity) is { } text)
        {
            _texts.Remove(text);
            outbox.Send(text);
            _nextText = now + TextInterval;
        }

        if (now >= _nextValue && _values.Count > 0)
        {
            _turn %= _values.Count;
            var (name, value) = _values.GetAt(_turn++);
            outbox.Send(new NamedValueFloat(unchecked((uint)(long)now.TotalMilliseconds), name, value));
            _nextValue = now + ValueInterval;
        }
    }
}
