using UavAgent.Core.Caching;
using UavAgent.Core.Library;
using UavAgent.Core.Serialization;
using UavAgent.Policies.DeepRl.Learning;

namespace UavAgent.Policies.DeepRl;

internal sealed record MemberState(string Name, DeepRlModel Model, ItemSet Holdings);

/// <summary>
/// The elected anchor's part: it turns the members' reports into a network's rows and columns, and the result into a plan.
/// A member that is out of reach keeps its row, with no room, so the weights outlast a broken link. A new member changes the
/// network's shape, and training starts again.
/// </summary>
internal sealed class ClusterPlanner(IAnchorView anchor, DeepRlTuning tuning)
{
    private readonly CandidateSet _candidates = new(tuning, anchor.Catalog.Count);
    private string[] _rows = [];
    private PlacementAgent? _agent;
    private Checkpoint _checkpoint = Checkpoint.None;
    private byte[]? _heldBefore;
    private (BackgroundJob Job, PlanningRun Run, string[] Present)? _running;
    private int _attempts;

    /// <summary>How many episodes the weights have learnt from.</summary>
    public long Episodes => _checkpoint.Age;

    /// <summary>Starts on the next placement, unless the last is still being worked on.</summary>
    /// <param name="members">In order of name, and at most <see cref="DeepRlModel.MaxMembers"/>.</param>
    public void Start(IReadOnlyList<MemberState> members)
    {
        if (_running is not null)
        {
            return;
        }

        string[] present = [.. members.Select(member => member.Name)];
        if (present.Except(_rows).Any())
        {
            string[] all = [.. _rows.Union(present).Order(StringComparer.Ordinal)];
            (_rows, _agent, _checkpoint, _heldBefore) =
                (all.Length <= DeepRlModel.MaxMembers ? all : present, null, Checkpoint.None, null);
        }

        var popularity = members.SelectMany(member => member.Model.Demand).Where(row => !anchor.Catalog[row.Item].Pinned)
            .AggregateBy(row => row.Item, 0.0, (sum, row) => sum + row.Popularity).ToDictionary();
        _candidates.Update(popularity.Select(one => (one.Key, one.Value)));
        var rules = _agent?.Rules ?? new PlacementRules(_rows.Length, _candidates.Items.Count, tuning.TransferLimit);
        var (demand, held) = Project(members, rules);
        var (agent, checkpoint, seed) = (_agent, _checkpoint, anchor.Settings.Seed + _attempts++);
        var run = new PlanningRun(
            tuning,
            () => agent ?? NewAgent(rules, checkpoint, seed),
            demand,
            [.. held, .. _heldBefore ?? held],
            [.. _candidates.Items.Select(item => (float)popularity.GetValueOrDefault(item))]);
        var job = new BackgroundJob(run.Step);
        (_heldBefore, _running) = (held, (job, run, present));
        anchor.Settings.Background.Start(job);
    }

    /// <returns>The plan, once, when it is ready.</returns>
    public ClusterPlan? Collect(long number)
    {
        if (_running is not var (job, run, present) || !job.IsOver)
        {
            return null;
        }

        (_running, _agent) = (null, job.Succeeded ? run.Agent : null);
        if (!job.Succeeded)
        {
            return null;
        }

        _checkpoint = run.Checkpoint;
        return new ClusterPlan(number, run.Source, present.ToDictionary(DeepRlModel.TagOf, name =>
            _candidates.Items.Where((_, column) => run.Placement[StartOf(name) + column] != 0).ToArray()));
    }

    public void Save(ItemWriter writer)
    {
        _checkpoint.Write(writer);
        writer.WriteList(_rows, writer.Write);
        _candidates.Save(writer);
    }

    public void Restore(ItemReader reader)
    {
        var checkpoint = Checkpoint.Read(reader);
        _rows = [.. reader.ReadList(reader.ReadName, DeepRlModel.MaxMembers)];
        _checkpoint = _candidates.Restore(reader) ? checkpoint : Checkpoint.None;
    }

    private PlacementAgent NewAgent(PlacementRules rules, Checkpoint checkpoint, int seed)
    {
        var agent = new PlacementAgent(rules, tuning, seed);
        if (checkpoint.Weights.Length == agent.Weights.Length)
        {
            agent.Resume(checkpoint.Weights, checkpoint.Age);
        }

        return agent;
    }

    private int StartOf(string member) => Array.IndexOf(_rows, member) * _candidates.Items.Count;

    /// <summary>Lays the reports out by row and column, and sets the rules' rooms and sizes.</summary>
    private (PeriodDemand Demand, byte[] Held) Project(IReadOnlyList<MemberState> members, PlacementRules rules)
    {
        var (forecast, requests, held) = (new float[rules.Cells], new float[rules.Cells], new byte[rules.Cells]);
        var columns = new Dictionary<int, int>();
        Array.Fill(rules.Sizes, PlacementRules.Absent);
        foreach (var (column, item) in _candidates.Items.Index().Where(one => one.Item != CandidateSet.Vacant))
        {
            (columns[item], rules.Sizes[column]) = (column, anchor.Settings.Capacity.CostOf(anchor.Catalog[item]));
        }

        Array.Clear(rules.Rooms);
        foreach (var member in members)
        {
            var start = StartOf(member.Name);
            rules.Rooms[start / rules.Items] = member.Model.Room.Amount;
            foreach (var row in member.Model.Demand.Where(row => columns.ContainsKey(row.Item)))
            {
                (forecast[start + columns[row.Item]], requests[start + columns[row.Item]]) = (row.Forecast, row.Requests);
            }

            foreach (var (item, column) in columns)
            {
                held[start + column] = member.Holdings.Contains(item) ? (byte)1 : (byte)0;
            }
        }

        return (new PeriodDemand(rules, forecast, requests), held);
    }
}
