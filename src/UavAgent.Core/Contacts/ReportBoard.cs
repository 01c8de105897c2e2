using UavAgent.Core.Fleet;
using UavAgent.Core.Serialization;

namespace UavAgent.Core.Contacts;

/// <param name="MadeAt">When the report was made, on this node's clock.</param>
internal sealed record Posting(AnchorReport Report, TimeSpan MadeAt);

/// <summary>
/// The newest report of each anchor. Merging keeps the higher sequence number, so it is idempotent and order does not matter.
/// Only the anchors named at the start are kept, which bounds the board.
/// </summary>
internal sealed class ReportBoard(IEnumerable<string> anchors)
{
    private readonly HashSet<string> _anchors = [.. anchors];
    private readonly Dictionary<string, Posting> _postings = [];

    public Dictionary<string, Posting>.ValueCollection Postings => _postings.Values;

    public Posting? Find(string anchor) => _postings.GetValueOrDefault(anchor);

    public List<ReportMark> Marks()
    {
        var marks = new List<ReportMark>(_postings.Count + 1);
        foreach (var posting in Postings)
        {
            marks.Add(posting.Report.Mark);
        }

        return marks;
    }

    /// <returns>Whether the report was news.</returns>
    public bool Merge(AgedReport aged, TimeSpan now)
    {
        var (report, known) = (aged.Report, Find(aged.Report.Anchor)?.Report);
        if (!_anchors.Contains(report.Anchor) || report.Sequence <= known?.Sequence)
        {
            return false;
        }

        // The sender left out a model that we already have.
        if (report.Model is null && known is { Model: not null } && known.Epoch == report.Epoch)
        {
            report = report with { Model = known.Model };
        }

        _postings[report.Anchor] = new Posting(report, now - aged.Age);
        return true;
    }

    public void Save(ItemWriter writer, TimeSpan now) =>
        writer.WriteList(Postings, posting => writer.WriteReport(new AgedReport(posting.Report, now - posting.MadeAt)));

    public void Restore(ItemReader reader, TimeSpan now) => reader.ReadList(reader.ReadReport).ForEach(aged => Merge(aged, now));
}

/// <summary>What the other end of one contact is known to have, so that nothing is sent to it twice.</summary>
internal sealed class PeerKnowledge
{
    private readonly Dictionary<string, ReportMark> _marks = [];

    public PeerKnowledge(IReadOnlyList<ReportMark> marks)
    {
        foreach (var mark in marks)
        {
            _marks[mark.Anchor] = mark;
        }
    }

    /// <summary>The peer sent these, so it has them.</summary>
    public void Heard(Reports reports)
    {
        foreach (var (report, _) in reports.Newer)
        {
            if (_marks.TryGetValue(report.Anchor, out var mark)
                ? mark.Sequence < report.Sequence
                : _marks.Count < FleetPlan.MaxNodes)
            {
                _marks[report.Anchor] = report.Mark;
            }
        }
    }

    /// <summary>
    /// The reports that the peer lacks, which it is then taken to have. A model that it has already is left out.
    /// </summary>
    public Reports TakeNews(ReportBoard board, Posting? own, TimeSpan now)
    {
        var news = new List<AgedReport>();
        if (own is not null)
        {
            Consider(own);
        }

        foreach (var posting in board.Postings)
        {
            Consider(posting);
        }

        return new Reports(news);

        void Consider(Posting posting)
        {
            var report = posting.Report;
            var hasOne = _marks.TryGetValue(report.Anchor, out var mark);
            if (!hasOne || mark.Sequence < report.Sequence)
            {
                news.Add(new AgedReport(
                    hasOne && mark.Epoch == report.Epoch ? report with { Model = null } : report, now - posting.MadeAt));
                _marks[report.Anchor] = report.Mark;
            }
        }
    }
}
