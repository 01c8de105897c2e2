using System.Runtime.InteropServices;
using UavAgent.Core.Contacts;
using UavAgent.Core.Library;

namespace UavAgent.Core.Caching;

/// <summary>
/// The load being planned for one ferry, most valuable first. It takes only what fits and what can be had here: the anchor's
/// holdings, and the cargo already on board. A ferry asks once on arrival and again shortly before it expects to leave.
/// </summary>
internal sealed class FerryLoad(IAnchorView anchor, string ferry, string? group, ItemSet cargo, LoadRequest request)
{
    private readonly ItemSet _planned = new(anchor.Catalog.Count);
    private readonly List<int> _items = [];

    public string Ferry => ferry;

    /// <summary>Shared by ferries that fly together.</summary>
    public string? Group => group;

    /// <summary>The anchors that the ferry visits after this one, in order.</summary>
    public IReadOnlyList<string> Route => request.Route;

    /// <summary>The latest report of the next anchor, if one has ever arrived.</summary>
    public Posting? Next { get; } = request.Route.Count > 0 ? anchor.Reports.Find(request.Route[0]) : null;

    public Capacity Capacity => request.Capacity;

    public ItemSet Cargo => cargo;

    /// <summary>
    /// False while the ferry expects to stay. The plan then already holds the cargo that this community may yet ask for.
    /// </summary>
    public bool Leaving => request.Leaving;

    public long Room { get; private set; } = request.Capacity.Amount;

    public IReadOnlyList<int> Items => _items;

    public bool Contains(int item) => _planned.Contains(item);

    public bool CanSupply(int item) => anchor.Holdings.Contains(item) || cargo.Contains(item);

    public bool TryAdd(int item)
    {
        var cost = request.Capacity.CostOf(anchor.Catalog[item]);
        if (cost > Room || !CanSupply(item) || !_planned.Add(item))
        {
            return false;
        }

        _items.Add(item);
        Room -= cost;
        return true;
    }

    /// <summary>What can be had here, is not planned yet, and is not known to be at the next anchor.</summary>
    public List<int> Candidates()
    {
        var there = Next?.Report.Holdings;
        var candidates = new List<int>(anchor.Holdings.Count + cargo.Count);
        foreach (var item in anchor.Holdings)
        {
            Consider(item);
        }

        foreach (var item in cargo)
        {
            if (!anchor.Holdings.Contains(item))
            {
                Consider(item);
            }
        }

        return candidates;

        void Consider(int item)
        {
            if (!_planned.Contains(item) && there?.Contains(item) != true)
            {
                candidates.Add(item);
            }
        }
    }

    /// <summary>Adds candidates in order of falling value until the ferry is full. The list is left in that order.</summary>
    public void AddBest(List<int> candidates, Func<int, double> valueOf)
    {
        var items = CollectionsMarshal.AsSpan(candidates);
        var order = new double[items.Length];
        for (var at = 0; at < items.Length; at++)
        {
            order[at] = -valueOf(items[at]);
        }

        order.AsSpan().Sort(items);
        for (var at = 0; at < items.Length && Room > 0; at++)
        {
            TryAdd(items[at]);
        }
    }
}
