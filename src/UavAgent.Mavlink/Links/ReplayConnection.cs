using UavAgent.Mavlink.Frames;

namespace UavAgent.Mavlink.Links;

/// <summary>Plays a capture once: a tlog at its recorded pace, bare frames as if at 57600 baud. Writes go nowhere.</summary>
internal sealed class ReplayConnection(Stream capture, TimeProvider clock) : IConnection
{
    private const double BareBytesPerSecond = 5760;

    /// <summary>A longer gap is more likely a step of the recorder's clock than a silence worth sitting through.</summary>
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(3);

    private readonly IEnumerator<CapturedFrame> _frames = CaptureReader.Read(capture).GetEnumerator();
    private readonly long _started = clock.GetTimestamp();
    private DateTimeOffset? _previous;
    private TimeSpan _due;

    public async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellation)
    {
        if (!_frames.MoveNext())
        {
            throw new EndOfStreamException("The capture has ended.");
        }

        var (frame, recorded) = _frames.Current;
        var pause = recorded - _previous ?? TimeSpan.FromSeconds(frame.Bytes.Length / BareBytesPerSecond);
        _previous = recorded;
        _due += TimeSpan.FromTicks(Math.Clamp(pause.Ticks, 0, LongestPause.Ticks));
        var early = _due - clock.GetElapsedTime(_started);
        await Task.Delay(early > TimeSpan.Zero ? early : TimeSpan.Zero, clock, cancellation);
        frame.Bytes.CopyTo(buffer);
        return frame.Bytes.Length;
    }

    public ValueTask WriteAsync(ReadOnlyMemory<byte> frame, CancellationToken cancellation) => ValueTask.CompletedTask;

    public ValueTask DisposeAsync()
    {
        _frames.Dispose();
        return capture.DisposeAsync();
    }
}
