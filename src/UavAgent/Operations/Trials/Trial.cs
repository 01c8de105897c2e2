using UavAgent.Core.Anchor;
using UavAgent.Core.Fleet;

namespace UavAgent.Operations;

/// <param name="Outcome">Null if the request was still waiting when the journal was read, or its end was lost.</param>
internal sealed record TrialRequest(NodeRun Run, RequestEntry Request, OutcomeEntry? Outcome)
{
    public DateTimeOffset Time => Run.TimeOf(Request);
}

/// <summary>One link, as one of its ends saw it.</summary>
/// <param name="Parting">Null if the link was still open, or the node lost power.</param>
internal sealed record TrialContact(NodeRun Run, ContactEntry Contact, PartingEntry? Parting)
{
    public DateTimeOffset Time => Run.TimeOf(Contact);

    public TimeSpan? Duration => Parting is null ? null : Run.TimeOf(Parting) - Time - TimeSpan.FromSeconds(Parting.Silent);
}

/// <summary>
/// The journals of a fleet on one time line, with each request joined to its outcome and each contact to its end.
/// </summary>
internal sealed class Trial
{
    private static readonly OutcomeEntry Hit = new(0, Source.Cache, 0, Available: true);

    public Trial(IReadOnlyList<NodeRun> runs)
    {
        RunDating.Date(runs);
        Runs = [.. runs.OrderBy(run => run.Began)];
        Requests = [.. Runs.GroupBy(run => run.Header.Node).SelectMany(JoinRequests).OrderBy(request => request.Time)];
        Contacts = [.. Runs.SelectMany(JoinContacts).OrderBy(contact => contact.Time)];
        var headers = Runs.Select(run => run.Header).Reverse().ToList();
        Anchors =
        [
            .. headers.SelectMany(header => header.Anchors)
                .Union(headers.Where(header => header.Role == NodeRole.Anchor).Select(header => header.Node))
                .Union(Requests.Select(request => request.Run.Header.Node)),
        ];
    }

    public IReadOnlyList<NodeRun> Runs { get; }

    public IReadOnlyList<TrialRequest> Requests { get; }

    public IReadOnlyList<TrialContact> Contacts { get; }

    /// <summary>In the order of the ferries' loop, as the latest run knew it.</summary>
    public List<string> Anchors { get; }

    public IEnumerable<(NodeRun Run, T Entry)> All<T>()
        where T : JournalEntry => Runs.SelectMany(run => run.Entries.OfType<T>().Select(entry => (run, entry)));

    /// <summary>
    /// A request may end in a later run than it began in, and end again if a crash undid its end: the last counts.
    /// </summary>
    private static List<TrialRequest> JoinRequests(IEnumerable<NodeRun> runsOfOneNode)
    {
        List<TrialRequest> requests = [];
        Dictionary<uint, int> places = [];
        foreach (var (run, entry) in runsOfOneNode.SelectMany(run => run.Entries.Select(entry => (run, entry))))
        {
            if (entry is RequestEntry request)
            {
                if (request.Request is { } number)
                {
                    places[number] = requests.Count;
                }

                requests.Add(new TrialRequest(run, request, request.Request is null ? Hit : null));
            }
            else if (entry is OutcomeEntry outcome && places.TryGetValue(outcome.Request, out var place))
            {
                requests[place] = requests[place] with { Outcome = outcome };
            }
        }

        return requests;
    }

    private static List<TrialContact> JoinContacts(NodeRun run)
    {
        List<TrialContact> contacts = [];
        Dictionary<string, int> open = [];
        foreach (var entry in run.Entries)
        {
            if (entry is ContactEntry contact)
            {
                open[contact.Peer] = contacts.Count;
                contacts.Add(new TrialContact(run, contact, null));
            }
            else if (entry is PartingEntry parting && open.Remove(parting.Peer, out var place))
            {
                contacts[place] = contacts[place] with { Parting = parting };
            }
        }

        return contacts;
    }
}
