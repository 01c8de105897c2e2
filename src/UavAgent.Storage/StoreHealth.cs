namespace UavAgent.Storage;

/// <summary>What the operator sees of the store. The counters start at zero with the process.</summary>
/// <param name="Problem">Why the store takes no more, or null when all is well.</param>
/// <param name="BodyFileBytes">Bodies over 64 KiB.</param>
/// <param name="DatabaseBytes">The database and its log: small bodies, the index and the snapshot.</param>
/// <param name="PartialBytes">Unfinished bodies.</param>
/// <param name="OtherBytes">The catalog, the snapshot's copy and a database that was set aside.</param>
/// <param name="FreeBytes">Free space on the disk, the reserve included.</param>
/// <param name="BadBodies">Bodies that were found damaged or went with a damaged database.</param>
/// <param name="Rebuilds">Databases that were set aside.</param>
internal sealed record StoreHealth(
    string? Problem,
    long BodyFileBytes,
    long DatabaseBytes,
    long PartialBytes,
    long OtherBytes,
    long FreeBytes,
    long BadBodies,
    long Rebuilds)
{
    public long UsedBytes => BodyFileBytes + DatabaseBytes + PartialBytes + OtherBytes;
}
