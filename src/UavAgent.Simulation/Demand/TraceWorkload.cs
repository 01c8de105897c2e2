using System.Text;
using UavAgent.Core.Library;
using UavAgent.Simulation.Scenarios;

namespace UavAgent.Simulation.Demand;

/// <summary>
/// Replays a trace. The catalog is in order of hash, because order of appearance would put popular items first.
/// </summary>
internal sealed class TraceWorkload : IWorkload
{
    private readonly Scenario _scenario;
    private readonly Trace _trace;
    private readonly int[] _places;
    private readonly int[] _itemOf;
    private int _next;

    public TraceWorkload(Scenario scenario, Trace trace)
    {
        (_scenario, _trace) = (scenario, trace);
        _places = trace.PlacesOn(scenario.Anchors.Count);
        var items = trace.Contents.Select(content => new CatalogItem(
            content.Id, ContentHash.Of(Encoding.UTF8.GetBytes(content.Id)), content.Bytes ?? scenario.Contents.Bytes)
        {
            Category = content.Category,
        });
        Catalog = new Catalog(new CatalogStamp(1, default, 0), items.OrderBy(item => item.Hash.Prefix));
        _itemOf = [.. trace.Contents.Select(content => Catalog.IndexOf(content.Id))];
    }

    public Catalog Catalog { get; }

    public TimeSpan NextAt { get; private set; }

    public IReadOnlyList<DemandChange> Changes => [];

    public bool FollowsLaw => false;

    public Request TakeNext()
    {
        var request = RequestOf(_trace.Rows[_next++]);
        NextAt = _next < _trace.Rows.Length && IsInRun(_trace.Rows[_next])
            ? _trace.TimeOf(_trace.Rows[_next])
            : TimeSpan.MaxValue;
        return request;
    }

    /// <summary>Each item's share of the community's requests over the whole run, and their mean deadline.</summary>
    public TrueDemand TruthAt(int anchor)
    {
        var (counts, tadSeconds) = (new double[Catalog.Count], new double[Catalog.Count]);
        foreach (var request in _trace.Rows.TakeWhile(IsInRun).Select(RequestOf).Where(request => request.Anchor == anchor))
        {
            counts[request.Item]++;
            tadSeconds[request.Item] += request.Tad.TotalSeconds;
        }

        var total = Math.Max(1, counts.Sum());
        var tads = counts.Zip(tadSeconds, (count, sum) => count > 0 ? TimeSpan.FromSeconds(sum / count) : _scenario.Demand.Tad);
        return new TrueDemand(Array.ConvertAll(counts, count => count / total), [.. tads]);
    }

    private bool IsInRun(TraceRow row) => _trace.TimeOf(row) < _scenario.Duration;

    private Request RequestOf(TraceRow row) => new(_places[row.Anchor], _itemOf[row.Content], row.Tad ?? _scenario.Demand.Tad);
}
