using UavAgent.Core.Library;

namespace UavAgent.Storage.Tests.Support;

/// <summary>A body of seeded noise.</summary>
internal sealed record Sample(byte[] Bytes, ContentHash Hash)
{
    public const int Small = 20_000, Large = 200_000;

    public int Size => Bytes.Length;

    public static Sample Of(int size, int seed = 1)
    {
        var bytes = new byte[size];
        new Random(seed).NextBytes(bytes);
        return new Sample(bytes, ContentHash.Of(bytes));
    }
}
