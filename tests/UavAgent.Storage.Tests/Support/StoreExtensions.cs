using UavAgent.Core.Bodies;
using UavAgent.Core.Library;

namespace UavAgent.Storage.Tests.Support;

internal static class StoreExtensions
{
    /// <summary>Opens a writer whose turn is free, which takes no waiting.</summary>
    public static IBodyWriter Writer(this NodeStore store, Sample body) =>
        store.Bodies.OpenWriteAsync(body.Hash, body.Size, default).AsTask().GetAwaiter().GetResult();

    /// <summary>Writes what is missing of a body, and commits it.</summary>
    public static bool TryPut(this NodeStore store, Sample body, int chunkBytes = 65_536)
    {
        using var writer = store.Writer(body);
        while (writer.Written < body.Size)
        {
            writer.Append(body.Bytes.AsSpan((int)writer.Written, Math.Min(chunkBytes, body.Size - (int)writer.Written)));
        }

        return writer.Commit();
    }

    public static Sample Put(this NodeStore store, Sample body, int chunkBytes = 65_536)
    {
        Assert.True(store.TryPut(body, chunkBytes));
        return body;
    }

    public static Sample PutPart(this NodeStore store, Sample body, int bytes)
    {
        using var writer = store.Writer(body);
        writer.Append(body.Bytes.AsSpan((int)writer.Written..bytes));
        return body;
    }

    public static long ResumeOffset(this NodeStore store, Sample body)
    {
        using var writer = store.Writer(body);
        return writer.Written;
    }

    public static byte[] Read(this NodeStore store, ContentHash hash)
    {
        using var reader = store.Bodies.OpenRead(hash);
        if (reader is null)
        {
            return null;
        }

        var bytes = new byte[reader.Length];
        reader.ReadExactly(bytes);
        return bytes;
    }

    public static void AssertHolds(this NodeStore store, params IEnumerable<Sample> bodies) =>
        Assert.All(bodies, body => Assert.Equal(body.Bytes, store.Read(body.Hash)));
}
