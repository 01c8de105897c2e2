using UavAgent.Core.Library;

namespace UavAgent.Core.Bodies;

/// <summary>
/// The seam between the store and those who move bodies: the uplink, peers and the web routes. It is declared here so that
/// adapters need not know each other; the state machines never touch it. Safe for concurrent use.
/// </summary>
internal interface IBodyStore
{
    bool Contains(ContentHash hash);

    /// <summary>Opens a complete body, or returns null. The stream seeks, and stays readable if the body is deleted.</summary>
    Stream? OpenRead(ContentHash hash);

    /// <summary>Starts or resumes a body. A hash has one writer at a time; a second caller waits for the first.</summary>
    /// <exception cref="IOException">The disk is full or cannot be written.</exception>
    ValueTask<IBodyWriter> OpenWriteAsync(ContentHash hash, long bytes, CancellationToken cancellation);

    void Delete(ContentHash hash);
}

/// <summary>A body on its way in. What was appended outlives the writer, so any source of the same hash can resume it.</summary>
internal interface IBodyWriter : IDisposable
{
    /// <summary>The offset to resume from. It equals the size when the body is already complete.</summary>
    long Written { get; }

    /// <exception cref="InvalidDataException">The chunk runs past the body's size.</exception>
    void Append(ReadOnlySpan<byte> chunk);

    /// <summary>Forgets what was written, for a source that cannot resume.</summary>
    void Restart();

    /// <summary>Verifies the hash and makes the body readable. On a mismatch, discards the bytes and returns false.</summary>
    bool Commit();
}
