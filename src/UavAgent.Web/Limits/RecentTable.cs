using System.Diagnostics.CodeAnalysis;

namespace UavAgent.Web.Limits;

/// <summary>A table that, when full, forgets the key that was used longest ago. Safe for concurrent use.</summary>
internal sealed class RecentTable<TKey, TValue>(int capacity)
    where TKey : notnull
{
    private readonly Lock _lock = new();
    private readonly Dictionary<TKey, LinkedListNode<(TKey Key, TValue Value)>> _nodes = [];
    private readonly LinkedList<(TKey Key, TValue Value)> _byUse = [];

    public bool TryGet(TKey key, [MaybeNullWhen(false)] out TValue value)
    {
        lock (_lock)
        {
            if (!_nodes.TryGetValue(key, out var node))
            {
                value = default;
                return false;
            }

            _byUse.Remove(node);
            _byUse.AddLast(node);
            value = node.Value.Value;
            return true;
        }
    }

    public void Set(TKey key, TValue value)
    {
        lock (_lock)
        {
            if (_nodes.Remove(key, out var old) || (_nodes.Count >= capacity && _nodes.Remove(_byUse.First!.Value.Key, out old)))
            {
                _byUse.Remove(old);
            }

            _nodes.Add(key, _byUse.AddLast((key, value)));
        }
    }
}
