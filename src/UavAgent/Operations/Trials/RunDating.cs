namespace UavAgent.Operations;

/// <summary>What a run's times rest on.</summary>
internal enum ClockSource
{
    /// <summary>Nothing: the run follows the node's last one, or begins with the trial.</summary>
    Assumed,
    System,
    Contact,
    Gps,
}

/// <summary>
/// Puts runs on one time line. Entries are timed from their run's start, so a run needs just one date, and a clock that was set
/// late, or jumped, dates the entries before it too. The date is, in order of preference:
/// 1. from GPS time, if most of the run's readings agree, which a glitch or a simulator's fast clock does not;
/// 2. from a contact with a run that is dated already, since both ends noted the same visit;
/// 3. from the last reading of the system clock that could be true: a Pi's is wrong until NTP has answered;
/// 4. assumed.
/// </summary>
internal static class RunDating
{
    private static readonly DateTimeOffset Earliest = new(2025, 1, 1, 0, 0, 0, TimeSpan.Zero);
    private static readonly DateTimeOffset Latest = Earliest.AddYears(100);
    private static readonly TimeSpan Agreement = TimeSpan.FromSeconds(2);

    public static void Date(IReadOnlyList<NodeRun> runs)
    {
        var visits = runs.SelectMany(run => VisitsOf(run).Select(visit => (Run: run, Visit: visit)))
            .ToLookup(noted => (noted.Visit.Ferry, noted.Visit.Visit));
        HashSet<NodeRun> dated = [];
        Spread([.. runs.Where(run => TrySet(run, ByGps(run), ClockSource.Gps))]);

        // A Pi that has not been told the time is behind, so the clock that is furthest on is believed first.
        foreach (var run in runs.OrderByDescending(run => BySystem(run) + LengthOf(run)))
        {
            Spread(TrySet(run, BySystem(run), ClockSource.System) ? [run] : []);
        }

        var start = dated.Count > 0 ? dated.Min(run => run.Began) : DateTimeOffset.UnixEpoch;
        Dictionary<string, NodeRun> previous = [];
        foreach (var run in runs)
        {
            var began = previous.TryGetValue(run.Header.Node, out var last) ? last.Began + LengthOf(last) : start;
            Spread(TrySet(run, began, ClockSource.Assumed) ? [run] : []);
            previous[run.Header.Node] = run;
        }

        bool TrySet(NodeRun run, DateTimeOffset? began, ClockSource clock)
        {
            if (began is null || !dated.Add(run))
            {
                return false;
            }

            (run.Began, run.Clock) = (began.Value, clock);
            return true;
        }

        void Spread(List<NodeRun> known)
        {
            for (var next = 0; next < known.Count; next++)
            {
                var run = known[next];
                var clock = run.Clock == ClockSource.Assumed ? ClockSource.Assumed : ClockSource.Contact;
                known.AddRange(
                    from visit in VisitsOf(run)
                    from other in visits[(visit.Ferry, visit.Visit)]
                    where TrySet(other.Run, run.TimeOf(visit).AddMilliseconds(-other.Visit.Milliseconds), clock)
                    select other.Run);
            }
        }
    }

    private static TimeSpan LengthOf(NodeRun run) =>
        TimeSpan.FromMilliseconds(run.Entries is [.., var last] ? last.Milliseconds : 0);

    /// <summary>A link that drops and comes back notes its visit again.</summary>
    private static IEnumerable<VisitEntry> VisitsOf(NodeRun run) =>
        run.Entries.OfType<VisitEntry>().DistinctBy(visit => (visit.Ferry, visit.Visit));

    private static DateTimeOffset? ByGps(NodeRun run)
    {
        var starts = StartsBy(run, clock => clock.Gps).Order().ToList();
        var median = starts.ElementAtOrDefault(starts.Count / 2);
        return 2 * starts.Count(start => (start - median).Duration() <= Agreement) > starts.Count ? median : null;
    }

    private static DateTimeOffset? BySystem(NodeRun run) => StartsBy(run, clock => clock.System) is [.., var last] ? last : null;

    private static List<DateTimeOffset> StartsBy(NodeRun run, Func<ClockEntry, DateTimeOffset?> read) =>
    [
        .. run.Entries.OfType<ClockEntry>().Where(clock => read(clock) > Earliest && read(clock) < Latest)
            .Select(clock => read(clock)!.Value.AddMilliseconds(-clock.Milliseconds)),
    ];
}
