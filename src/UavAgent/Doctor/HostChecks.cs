using System.Net;
using System.Net.Sockets;
using UavAgent.Configuration;
using UavAgent.Core;
using UavAgent.Core.Fleet;
using UavAgent.Core.Library;
using UavAgent.Mavlink.Links;
using UavAgent.Storage;

namespace UavAgent.Doctor;

/// <summary>Checks the Pi itself: its keys, its card and its ports. It leaves nothing behind.</summary>
internal static class HostChecks
{
    public const string Certificates = "certificates", Disk = "disk", Ports = "ports";

    private const string AsTheService = "On a node, run this as the service's user: sudo -u uav-agent uav-agent doctor";
    private const UnixFileMode OpenToOthers =
        UnixFileMode.GroupRead | UnixFileMode.GroupWrite | UnixFileMode.OtherRead | UnixFileMode.OtherWrite;

    /// <param name="catalog">The newest that is known, for its revocations.</param>
    public static Finding OfCertificates(AgentOptions options, Catalog? catalog) => options.Security switch
    {
        { Credentials: null } when options.Fleet is null => Finding.Skip(Certificates, "A lone anchor needs none."),
        { Credentials: null } or { CatalogKey: null } when options.Fleet is not null => Finding.Warn(Certificates,
            "This fleet is insecure: anyone in range can pose as a node or publish content.",
            "Use a bundle from `uav-agent fleet init`."),
        { Credentials: { } own } when catalog?.Revoked.Contains(own.Serial, StringComparer.OrdinalIgnoreCase) == true =>
            Finding.Fail(Certificates, $"Catalog {catalog.Stamp.Version} revokes this node.",
                "Give it a new bundle, from `uav-agent fleet add`."),
        { KeyFile: { } key } when !OperatingSystem.IsWindows() && (File.GetUnixFileMode(key) & OpenToOthers) != 0 =>
            Finding.Fail(Certificates, "Other users can get at this node's key.", $"Run: chmod 600 {key}"),
        var security => Finding.Pass(Certificates, $"Serial {security.Credentials!.Serial}, from the fleet's CA, with its key."),
    };

    public static Finding OfDisk(AgentOptions options)
    {
        var data = options.DataFolder;
        try
        {
            // Making the folder here could leave it to the wrong owner.
            var nearest = data;
            while (!Path.Exists(nearest))
            {
                nearest = Path.GetDirectoryName(nearest) ?? throw new DirectoryNotFoundException($"There is no {nearest}.");
            }

            File.Create(Path.Combine(nearest, $".doctor-{Guid.NewGuid():N}"), bufferSize: 1, FileOptions.DeleteOnClose).Dispose();
            return NodeStore.ReadFormat(data) is > DataFolder.Format and var format
                ? Finding.Fail(Disk, $"{data} has store format {format}, from a newer release.",
                    "Install that release, or empty the folder.")
                : OfSpace(options, new DriveInfo(nearest).AvailableFreeSpace, BytesIn(new DataFolder(data).Bodies));
        }
        catch (UnauthorizedAccessException)
        {
            return Finding.Fail(
                Disk, $"User {Environment.UserName} cannot write {data}.", $"Give it to the agent's user. {AsTheService}");
        }
        catch (IOException error)
        {
            return Finding.Fail(Disk, $"{data} cannot be written: {error.Message}",
                "Name a folder on a writable disk. A card that has turned read-only is worn out: replace it.");
        }
    }

    public static Finding OfSpace(AgentOptions options, long free, long cached)
    {
        var (reserve, capacity) = (options.Store.ReserveBytes, options.Capacity);
        var space = $"{ByteSize.Format(free)} free for {options.DataFolder}";
        return free <= reserve
            ? Finding.Fail(Disk, $"{space}, which is within the reserve of {ByteSize.Format(reserve)}.",
                "Free some space, or use a larger card.")
            : !capacity.CountsItems && free - reserve < capacity.Amount - cached
                ? Finding.Warn(
                    Disk, $"{space}, so the cache cannot grow to {capacity}.", "Lower \"capacity\", or use a larger card.")
                : Finding.Pass(Disk, $"{space}.");
    }

    /// <summary>For a node that is not running: whether it could open what it needs.</summary>
    public static async Task<List<Finding>> OfPortsAsync(AgentOptions options)
    {
        var isAnchor = options.Role == NodeRole.Anchor;
        Finding?[] faults =
        [
            isAnchor ? TryListen("listen", options.Listen) : null,
            isAnchor && options is { Fleet: not null, Peers.Broker: null }
                ? TryListen("peers.listen", options.Peers.Listen)
                : null,
            options.Admin is { } admin ? TryListen("admin", admin) : null,
            options.Flight.Source is SerialSource serial ? await TryOpenAsync(serial) : null,
        ];
        return faults.OfType<Finding>().OrElse(Finding.Pass(Ports, $"User {Environment.UserName} can open all of them."));
    }

    private static long BytesIn(string folder) => !Directory.Exists(folder) ? 0
        : new DirectoryInfo(folder).EnumerateFiles("*", new EnumerationOptions { RecurseSubdirectories = true })
            .Where(file => file.Exists).Sum(file => file.Length);

    private static Finding? TryListen(string key, IPEndPoint endPoint)
    {
        try
        {
            using var listener = new TcpListener(endPoint);
            listener.Start();
            return null;
        }
        catch (SocketException error)
        {
            return error.SocketErrorCode switch
            {
                SocketError.AccessDenied => Finding.Warn(Ports, $"{key}: this user may not listen on {endPoint}.",
                    "The packaged service may: start it, and run this again. Otherwise, choose a port above 1023."),
                SocketError.AddressAlreadyInUse => Finding.Fail(Ports, $"{key}: another program listens on {endPoint}.",
                    $"Find it with `ss -ltnp` and stop it, or change \"{key}\"."),
                _ => Finding.Fail(Ports, $"{key}: cannot listen on {endPoint}: {error.Message}.",
                    "Use one of this machine's addresses, or 0.0.0.0."),
            };
        }
    }

    private static async Task<Finding?> TryOpenAsync(SerialSource serial)
    {
        try
        {
            await SerialConnection.Open(serial.Device, serial.Baud).DisposeAsync();
            return null;
        }
        catch (IOException error)
        {
            return Finding.FailWith(Ports, $"{serial.Device}: {error.Message}", AsTheService);
        }
    }
}
