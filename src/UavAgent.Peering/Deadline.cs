namespace UavAgent.Peering;

/// <summary>A token that is cancelled after a time on the injected clock, or with its parent.</summary>
internal sealed class Deadline : IDisposable
{
    private readonly CancellationTokenSource _source;
    private readonly CancellationTokenRegistration _parent;

    public Deadline(TimeSpan limit, TimeProvider time, CancellationToken parent)
    {
        _source = new CancellationTokenSource(limit, time);
        _parent = parent.Register(_source.Cancel);
    }

    public CancellationToken Token => _source.Token;

    public void Dispose()
    {
        _parent.Dispose();
        _source.Dispose();
    }
}
