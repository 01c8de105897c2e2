using System.Text.Json;
using System.Text.Json.Serialization;
using UavAgent.Core;
using UavAgent.Core.Anchor;
using UavAgent.Core.Fleet;
using UavAgent.Web.Admin;

namespace UavAgent.Operations;

/// <summary>One line of a journal. Nothing in one says who made a request, or from where.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "kind")]
[JsonDerivedType(typeof(RunEntry), "run")]
[JsonDerivedType(typeof(ClockEntry), "clock")]
[JsonDerivedType(typeof(RequestEntry), "request")]
[JsonDerivedType(typeof(OutcomeEntry), "outcome")]
[JsonDerivedType(typeof(ContactEntry), "contact")]
[JsonDerivedType(typeof(VisitEntry), "visit")]
[JsonDerivedType(typeof(PartingEntry), "parting")]
[JsonDerivedType(typeof(PositionEntry), "position")]
[JsonDerivedType(typeof(GapEntry), "gap")]
internal abstract record JournalEntry
{
    public static JsonSerializerOptions Json { get; } =
        new(AdminSite.Json) { DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull, RespectNullableAnnotations = true };

    /// <summary>Milliseconds since the run began, on the monotonic clock, which is never unset and never jumps.</summary>
    [JsonPropertyName("t")]
    [JsonPropertyOrder(-1)]
    public long Milliseconds { get; set; }
}

/// <summary>Says whose the lines after it are. It opens each file, and each run of the agent within a file.</summary>
/// <param name="Run">Random, so that it names one run of one node in any merge.</param>
/// <param name="Anchors">The fleet's, in the order of the ferries' loop.</param>
internal sealed record RunEntry(
    int Format, string Run, string Node, NodeRole Role, string Policy, Capacity Capacity, string[] Anchors, int Ferries)
    : JournalEntry
{
    public const int CurrentFormat = 1;

    public long? DailyUplinkBytes { get; init; }
}

/// <summary>What the two wall clocks said, right or wrong. <c>export</c> decides which to believe.</summary>
internal sealed record ClockEntry(DateTimeOffset System, DateTimeOffset? Gps = null) : JournalEntry;

/// <param name="Request">Joins it to its outcome. Null for a hit, which needs none.</param>
internal sealed record RequestEntry(string Item, long Bytes, double Tad, uint? Request = null) : JournalEntry;

internal sealed record OutcomeEntry(uint Request, Source Source, double Delay, bool Available, Refusal? Refusal = null)
    : JournalEntry;

internal sealed record ContactEntry(string Peer, NodeRole Role) : JournalEntry;

/// <summary>Both ends of a contact note the ferry's number for the visit at the same moment, which ties their clocks.</summary>
internal sealed record VisitEntry(string Ferry, long Visit) : JournalEntry;

/// <param name="Silent">The seconds for which the peer had not been heard, which were no part of the contact.</param>
internal sealed record PartingEntry(string Peer, long Sent, long Received, double Silent = 0) : JournalEntry;

/// <param name="Height">Metres above home.</param>
internal sealed record PositionEntry(double Latitude, double Longitude, double Height, int? Battery = null) : JournalEntry;

/// <summary>This many entries were lost before this one.</summary>
internal sealed record GapEntry(long Dropped) : JournalEntry;
