using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;
using UavAgent.Core;
using UavAgent.Input;
using UavAgent.Policies;
using UavAgent.Simulation.Demand;
using UavAgent.Simulation.Scenarios;
using UavAgent.Simulation.Yardsticks;

namespace UavAgent.Simulation.Experiments;

/// <summary>What the user asked for, as typed.</summary>
internal sealed record ExperimentOptions(ScenarioFile Scenario)
{
    /// <summary>Each may be a comma list. None is the default policy.</summary>
    public IReadOnlyList<string> Policies { get; init; } = [];

    public int FirstSeed { get; init; } = 1;

    public int Seeds { get; init; } = 1;

    public string? Hours { get; init; }

    public IReadOnlyList<string> Assignments { get; init; } = [];

    public string? RequestsFile { get; init; }
}

/// <summary>Every variant under every policy and seed. All input is checked before the first run starts.</summary>
internal sealed class Experiment
{
    private readonly ExperimentOptions _options;

    /// <exception cref="BadInputException">With every problem of the first input that has any.</exception>
    public Experiment(ExperimentOptions options)
    {
        _options = options;
        Policies = ReadPolicies(options.Policies);
        if (options.Seeds is < 1 or > Limits.Runs || (long)options.FirstSeed + options.Seeds - 1 > int.MaxValue)
        {
            throw new BadInputException(
                $"--seeds: found {options.Seeds}. Write from 1 to {Limits.Runs}, ending by seed {int.MaxValue}.");
        }

        var trace = options.RequestsFile is { } path ? Trace.Read(path) : null;
        var points = Sweep.Points([.. Cases.SweepOf(options.Scenario), .. options.Assignments]);
        Variants = [.. points.Select(point => ReadVariant(point, trace))];
        var hours = Variants.Sum(variant => variant.Scenario.Duration.TotalHours) * Policies.Count * options.Seeds;
        if (RunCount > Limits.Runs || hours > Limits.SeriesHours)
        {
            throw new BadInputException(
                $"This makes {RunCount:N0} runs of {hours:N0} hours in all, and the limits are {Limits.Runs:N0} and "
                + $"{Limits.SeriesHours:N0}. Use fewer seeds, policies, values or hours.");
        }
    }

    public IReadOnlyList<string> Policies { get; }

    public IReadOnlyList<Variant> Variants { get; }

    public int RunCount => Variants.Count * Policies.Count * _options.Seeds;

    /// <summary>Runs share nothing that changes, so the results do not depend on the number of threads.</summary>
    /// <param name="progress">Told the share of all the work that is done, from any thread.</param>
    public Results Run(int threads, Action<double>? progress = null, CancellationToken stop = default)
    {
        var (seeds, perVariant) = (_options.Seeds, Policies.Count * _options.Seeds);
        var (runs, done) = (new RunResult[RunCount], new double[RunCount]);
        var oneAtATime = Partitioner.Create(Enumerable.Range(0, RunCount), EnumerablePartitionerOptions.NoBuffering);

        // Runs at once add up, so together they keep to the limit on tables.
        var fitting = Limits.TableCells / Variants.Max(variant => variant.TableCells);
        threads = (int)Math.Clamp(fitting, 1, threads);
        var parallel = new ParallelOptions { MaxDegreeOfParallelism = threads, CancellationToken = stop };
        try
        {
            Parallel.ForEach(oneAtATime, parallel, run =>
            {
                var (variant, policy) = (Variants[run / perVariant], Policies[run % perVariant / seeds]);
                runs[run] = variant.Run(policy, _options.FirstSeed + (run % seeds), Report);
                Report(1);

                void Report(double share)
                {
                    stop.ThrowIfCancellationRequested();
                    done[run] = share;
                    progress?.Invoke(done.Average());
                }
            });
        }
        catch (AggregateException error)
        {
            ExceptionDispatchInfo.Throw(error.InnerExceptions[0]);
        }

        var groups = runs.Select((run, at) => at % perVariant < seeds ? run : run.ComparedWith(runs[at - seeds])).Chunk(seeds);
        return new Results(
            _options.Scenario.Name,
            _options.RequestsFile,
            [.. groups.Select(group => new RunGroup(group[0].Variant, group[0].Policy, group))]);
    }

    private static string[] ReadPolicies(IEnumerable<string> lists)
    {
        string[] names = [.. lists.SelectMany(list => list.Split(',', StringSplitOptions.TrimEntries))
            .Select(name => name.ToLowerInvariant()).Distinct().DefaultIfEmpty(PolicyRegistry.Default)];
        string[] known = [.. PolicyRegistry.Names, .. Yardstick.Names];
        string[] problems = [.. names.Except(known).Select(name =>
            $"--policy: there is no policy {Spelling.Quote(name)}.{Spelling.Suggest(name, known)} "
            + $"The policies are {string.Join(", ", known)}.")];
        return problems.Length == 0 ? names : throw new BadInputException(problems);
    }

    private Variant ReadVariant(Assignment[] point, Trace? trace)
    {
        var settings = _options.Scenario.Parse();
        Cases.Apply(settings, point);
        if (_options.Hours is { } hours)
        {
            settings.Override("hours", hours, "--hours");
        }

        Array.ForEach(point, assignment => settings.Override(assignment.Key, assignment.Value, "--set"));
        Cases.Check(settings.Root);
        var scenario = ScenarioReader.Read(settings.Root);
        var tuning = settings.Root.Section("tuning");

        // A scenario may tune policies that this command does not run.
        PolicyRegistry.AcceptTuning(PolicyRegistry.Names, tuning);
        Yardstick.AcceptTuning(tuning);
        if (settings.Root.Section("demand").Boolean("evenPace") && scenario.Demand.RequestsPerSecond > 0)
        {
            trace = trace?.Paced(scenario.Demand.RequestsPerSecond * scenario.Anchors.Count);
        }

        settings.ThrowIfInvalid();

        // A trace replaces the scenario's duration. Only the command line can cut it short.
        var hoursAsked = _options.Hours is not null
            || point.Any(one => one.Key.Equals("hours", StringComparison.OrdinalIgnoreCase));
        if (trace is not null && (!hoursAsked || trace.Duration < scenario.Duration))
        {
            scenario = scenario with { Duration = trace.Duration };
        }

        ScenarioReader.CheckSize(settings.Root, scenario, trace?.Contents.Count, Policies.Any(PolicyRegistry.Preloads));
        settings.ThrowIfInvalid();
        return new Variant(point, scenario, tuning, trace);
    }
}
