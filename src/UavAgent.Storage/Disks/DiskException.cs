namespace UavAgent.Storage.Disks;

/// <summary>The disk took no more. Unlike damage, this passes: nothing is thrown away because of it.</summary>
internal sealed class DiskException(string message, Exception? cause = null) : IOException(message, cause);
