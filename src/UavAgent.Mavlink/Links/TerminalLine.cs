using System.Net.Sockets;
using System.Runtime.InteropServices;
using System.Text;

namespace UavAgent.Mavlink.Links;

/// <summary>
/// A second handle on a serial device, for the bytes alone. <c>System.IO.Ports</c> sets the line up well, but then polls it a
/// thousand times a second; a <see cref="Socket"/> takes any descriptor, and sleeps in epoll until there is something to read.
/// </summary>
internal static class TerminalLine
{
    // O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC, which x64 and arm64 number alike.
    // Without O_NOCTTY, unplugging would SIGHUP a service.
    private const int Flags = 0x2 | 0x100 | 0x800 | 0x80000;

    /// <summary>
    /// Call it before the port is opened, which locks the device. Null off Linux, or if the device will not open.
    /// </summary>
    public static Socket? TryOpen(string device) =>
        OperatingSystem.IsLinux() && Open(Encoding.UTF8.GetBytes(device + '\0'), Flags) is >= 0 and var descriptor
            ? new Socket(new SafeSocketHandle(descriptor, ownsHandle: true))
            : null;

    [DllImport("libc", EntryPoint = "open")]
    private static extern int Open(byte[] path, int flags);
}
