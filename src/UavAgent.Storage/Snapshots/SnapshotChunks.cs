using UavAgent.Core.Library;

namespace UavAgent.Storage.Snapshots;

/// <summary>
/// Cuts a snapshot into chunks of about 12 KB at places that its content chooses: where a rolling "gear" hash of the last 64
/// bytes starts with 13 zero bits. A record that is added or removed then changes the chunk around it, whereas fixed pages
/// would all shift. The cuts are no part of the format: other cuts would only cost one full write.
/// </summary>
internal static class SnapshotChunks
{
    public const int MaxBytes = 32 * 1024;

    private const int MinBytes = 4 * 1024;
    private const int ZeroBits = 13;

    private static readonly ulong[] Gear = [.. Enumerable.Range(0, 256).Select(value => ContentHash.Of([(byte)value]).Prefix)];

    public static List<(ContentHash Hash, Range Range)> Of(ReadOnlySpan<byte> state)
    {
        var chunks = new List<(ContentHash, Range)>();
        for (var start = 0; start < state.Length;)
        {
            var end = start + FirstCut(state.Slice(start, Math.Min(MaxBytes, state.Length - start)));
            chunks.Add((ContentHash.Of(state[start..end]), start..end));
            start = end;
        }

        return chunks;
    }

    private static int FirstCut(ReadOnlySpan<byte> bytes)
    {
        var rolling = 0UL;
        for (var i = MinBytes; i < bytes.Length; i++)
        {
            rolling = (rolling << 1) + Gear[bytes[i]];
            if (rolling >> (64 - ZeroBits) == 0)
            {
                return i + 1;
            }
        }

        return bytes.Length;
    }
}
