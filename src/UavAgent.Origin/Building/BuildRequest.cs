using UavAgent.Core.Library;

namespace UavAgent.Origin;

/// <param name="Source">The folder of files to publish.</param>
/// <param name="Output">The origin to create or bring up to date.</param>
internal sealed record BuildRequest(string Source, string Output)
{
    public string? MetadataFile { get; init; }

    /// <summary>The private key that signs the catalog. A <c>revoked.txt</c> beside it is published too.</summary>
    public string? KeyFile { get; init; }

    public TimeProvider Clock { get; init; } = TimeProvider.System;

    /// <summary>Told the number of files done and their total, from several threads.</summary>
    public Action<int, int>? OnProgress { get; init; }
}

/// <param name="Changed">Whether a new version was published.</param>
/// <param name="Notes">What was left out or looks unintended, for the operator.</param>
internal sealed record BuildResult(Catalog Catalog, bool Changed, IReadOnlyList<string> Notes)
{
    public int Added { get; init; }

    public int Updated { get; init; }

    public int Withdrawn { get; init; }

    /// <summary>Files whose hash was not known from an earlier build.</summary>
    public int FilesRead { get; init; }

    public int BodiesCopied { get; init; }

    public long BytesCopied { get; init; }

    public int BodiesDeleted { get; init; }
}
