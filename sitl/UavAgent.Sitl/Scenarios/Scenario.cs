using System.Text.Json.Nodes;
using UavAgent.Core;
using UavAgent.Core.Fleet;
using UavAgent.Mavlink.Missions;

namespace UavAgent.Sitl.Scenarios;

/// <summary>What the harness flies. Every duration is real time; only the vehicles run at <see cref="Speedup"/>.</summary>
/// <param name="Duration">How long users make requests, from when every vehicle is airborne.</param>
/// <param name="Policy">Null for the agent's default.</param>
/// <param name="RadioRate">Bytes a second; null to suit the library. So is <paramref name="UplinkRate"/>.</param>
/// <param name="Missions">By node, for those that do not fly a generated one.</param>
internal sealed record Scenario(
    string Name, TimeSpan Duration, int Seed, double Speedup, string? Policy, JsonObject Tuning, ContentSettings Contents,
    AnchorSettings Anchors, FerrySettings Ferries, DemandSettings Demand, double RadioRangeMetres, long? RadioRate,
    long? UplinkRate, IReadOnlyDictionary<string, IReadOnlyList<MissionItem>> Missions, IReadOnlyList<ScenarioEvent> Events);

/// <param name="Count">How many files are generated, and the most that users ask for in a library of the user's own.</param>
/// <param name="Alert">Whether a generated library also has a pinned alert, which each update changes.</param>
internal sealed record ContentSettings(int Count, long Bytes, bool Alert);

/// <param name="Sites">Where they hover; empty for a ring.</param>
internal sealed record AnchorSettings(
    IReadOnlyList<string> Names, IReadOnlyList<GeoPoint> Sites, CacheSize Capacity, IReadOnlyList<string> WithoutUplink)
{
    /// <summary>How long a battery lasts from take-off, for the anchors whose battery does not outlast the run.</summary>
    public IReadOnlyDictionary<string, TimeSpan> Batteries { get; init; } = new Dictionary<string, TimeSpan>();
}

internal sealed record FerrySettings(
    IReadOnlyList<string> Names, CacheSize Capacity, int GroupSize, TimeSpan Hover, TimeSpan Transit);

internal sealed record DemandSettings(double RequestsPerSecond, double Zipf, TimeSpan Tad, double SwapProbability, int SwapReach);

/// <summary>A capacity, or else a share of the files that users ask for.</summary>
internal readonly record struct CacheSize(Capacity? Exact, double Share = 0)
{
    /// <summary>A share counts bytes only where all files are one size: otherwise one video would be the whole of it.</summary>
    public Capacity For(IReadOnlyCollection<long> fileSizes)
    {
        var items = Math.Max(1, (long)Math.Round(Share * fileSizes.Count));
        return Exact
            ?? (fileSizes.Distinct().ToArray() is [> 0 and var size] ? Capacity.Bytes(items * size) : Capacity.Items(items));
    }
}

internal enum EventKind
{
    UplinkOutage,
    Kill,
    Restart,
    Reboot,
    GpsLoss,
    LibraryUpdate,
}

/// <param name="Node">Null for a library update, or for an outage of every uplink.</param>
/// <param name="Duration">When it is undone; null for never.</param>
internal sealed record ScenarioEvent(TimeSpan At, EventKind Kind, string? Node, TimeSpan? Duration);
