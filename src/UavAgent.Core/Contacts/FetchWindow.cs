namespace UavAgent.Core.Contacts;

/// <summary>
/// The fetches under way on one link. Enough run at once to keep it full of small items, yet few enough that the link's
/// bytes go to the most valuable ones when it ends without warning.
/// </summary>
internal sealed class FetchWindow
{
    private const int MaxFetches = 32;
    private const long EnoughBytes = 2 << 20;

    private int _count;
    private long _bytes;

    public bool IsEmpty => _count == 0;

    public bool HasRoom => _count < 2 || (_count < MaxFetches && _bytes < EnoughBytes);

    public void Add(long bytes) => (_count, _bytes) = (_count + 1, _bytes + bytes);

    public void Remove(long bytes) => (_count, _bytes) = (_count - 1, _bytes - bytes);
}
