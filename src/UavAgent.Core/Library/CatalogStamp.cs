namespace UavAgent.Core.Library;

/// <summary>Names one catalog. Its document travels between peers like any body, by hash and size.</summary>
/// <param name="Version">Rises with every change of the library; 0 means that the node has no catalog yet.</param>
internal readonly record struct CatalogStamp(long Version, ContentHash Hash, long Bytes)
{
    /// <summary>No catalog document is larger, whoever offers it.</summary>
    public const long MaxBytes = 128 << 20;
}
