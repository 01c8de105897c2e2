using System.IO.Ports;
using System.Net.Sockets;

namespace UavAgent.Mavlink.Links;

/// <summary>A serial port at 8N1. It is opened by name each time, so a by-id link finds a controller that has moved.</summary>
internal sealed class SerialConnection(SerialPort port, Socket? line) : IConnection
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(2);

    private readonly Stream _stream = port.BaseStream;

    public static SerialConnection Open(string device, int baud)
    {
        // The library reports a missing device as a refused one, and the remedies differ.
        if (!OperatingSystem.IsWindows() && !File.Exists(device))
        {
            throw new IOException("The device does not exist. Check the cable, and look in /dev/serial/by-id for its name.");
        }

        // DtrEnable is left alone: setting it throws on a pty.
        var port = new SerialPort(device, baud) { WriteTimeout = (int)Patience.TotalMilliseconds };
        var line = TerminalLine.TryOpen(device);
        try
        {
            port.Open();
            return new SerialConnection(port, line);
        }
        catch (Exception error)
        {
            line?.Dispose();
            port.Dispose();
            throw new IOException(
                $"The port will not open ({error.GetBaseException().Message.TrimEnd('.')}). " +
                "Check that this user is in the dialout group, and that no other program has the port.",
                error);
        }
    }

    public async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellation)
    {
        try
        {
            var count = await (line?.ReceiveAsync(buffer, cancellation) ?? _stream.ReadAsync(buffer, cancellation));
            return count > 0 ? count : throw new EndOfStreamException("The device has gone.");
        }
        catch (Exception error) when (error is ObjectDisposedException or SocketException)
        {
            throw new EndOfStreamException("The device has gone.", error);
        }
    }

    public async ValueTask WriteAsync(ReadOnlyMemory<byte> frame, CancellationToken cancellation)
    {
        if (line is null)
        {
            await _stream.WriteAsync(frame, cancellation);
            return;
        }

        while (!frame.IsEmpty)
        {
            frame = frame[await line.SendAsync(frame, cancellation)..];
        }
    }

    /// <summary>
    /// Closing waits for unsent bytes, which on a dead port is for ever, so they are dropped and the wait is bounded.
    /// </summary>
    public async ValueTask DisposeAsync() =>
        await Task.Run(Close).WaitAsync(Patience).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    private void Close()
    {
        using (port)
        using (line)
        {
            port.DiscardOutBuffer();
        }
    }
}
