using System.Diagnostics;
using System.Numerics;
using UavAgent.Policies.DeepRl;
using UavAgent.Policies.DeepRl.Learning;
using UavAgent.Policies.DeepRl.Networks;
using UavAgent.Policies.DeepRl.Replay;

namespace UavAgent.Benchmarks.Training;

/// <summary>
/// A training step is the network's part of one update: three forward passes over a mini-batch, a backward pass, Adam and the
/// soft update. The two versions take turns, and each one's fastest step counts, which a busy machine disturbs least.
/// </summary>
internal sealed class TrainingBenchmark : IBenchmark
{
    private const int Members = 4;
    private const int Batch = 64;
    private const int Rounds = 150;
    private const float Rate = 0.001f;

    public string Name => "training";

    public string Summary => "A training step of the dueling DQN, against plain scalar loops";

    public Task RunAsync(TextWriter output)
    {
        output.WriteLine($"Vectors of {Vector<float>.Count} floats.");
        foreach (var (items, capacity) in ((int, int)[])[(100, 33), (256, 50)])
        {
            var rules = PlacementRules.Uniform(Members, items, capacity, transferLimit: 11);
            output.WriteLine($"{Members} anchors of {capacity}, {items} candidates:");
            CompareSteps(rules, output);
            MeasureAgent(rules, output);
        }

        return Task.CompletedTask;
    }

    private static void CompareSteps(PlacementRules rules, TextWriter output)
    {
        var (random, cells) = (new Random(1), rules.Cells);
        var placements = new byte[Batch * 2 * cells];
        for (var start = 0; start < placements.Length; start += cells)
        {
            rules.FillAtRandom(random, placements.AsSpan(start, cells));
        }

        var states = Array.ConvertAll(placements, cell => (float)cell);
        var (wanted, slopes) =
            (Enumerable.Range(0, Batch * cells).Select(_ => random.NextSingle()).ToArray(), new float[Batch * cells]);
        var (online, target) = (Vectorised(), Vectorised());
        var (plain, plainTarget) = (Scalar(online), Scalar(target));
        var adam = new Adam(online.Weights.Length, Rate);
        var (fast, slow, apart) = (double.MaxValue, double.MaxValue, 0f);
        for (var round = 0; round < Rounds; round++)
        {
            fast = Math.Min(fast, Milliseconds(() =>
            {
                online.Forward(states);
                target.Forward(states);
                FillSlopes(online.Forward(states));
                online.Backward(states, slopes, adam.Gradients);
                adam.Step(online.Weights);
                target.Approach(online, 0.01f);
            }));
            slow = Math.Min(slow, Milliseconds(() =>
            {
                plain.Forward(states);
                plainTarget.Forward(states);
                FillSlopes(plain.Forward(states));
                plain.Backward(states, slopes);
                plain.Adam(Rate);
                plainTarget.Approach(plain, 0.01f);
            }));
            apart = round == 2
                ? online.Forward(states).ToArray().Zip(plain.Forward(states), (one, other) => Math.Abs(one - other)).Max()
                : apart;
        }

        output.WriteLine($"  step {fast:F2} ms, scalar {slow:F2} ms: {slow / fast:F1}x (target 3x)");
        output.WriteLine($"  after 3 steps, their Q-values differ by at most {apart:G2}");

        DuelingNetwork Vectorised() => new(2 * cells, PlacementAgent.Hidden, cells, Batch, random);

        ScalarNetwork Scalar(DuelingNetwork twin) => new(2 * cells, PlacementAgent.Hidden, cells, Batch, twin.Weights);

        void FillSlopes(ReadOnlySpan<float> q)
        {
            for (var at = 0; at < slopes.Length; at++)
            {
                slopes[at] = (q[at] - wanted[at]) / slopes.Length;
            }
        }
    }

    private static void MeasureAgent(PlacementRules rules, TextWriter output)
    {
        float[] demand = [.. Enumerable.Range(0, rules.Cells).Select(cell => 100f / (1 + (cell % rules.Items)))];
        PeriodDemand[] periods = [new(rules, demand, demand)];
        var tuning = new DeepRlTuning(ReplayKind.Qier);
        var start = GC.GetAllocatedBytesForCurrentThread();
        var agent = new PlacementAgent(rules, tuning, seed: 1);
        var built = GC.GetAllocatedBytesForCurrentThread();
        Action episode = () => agent.Train(periods);
        var (fastest, before) = (double.MaxValue, 0L);
        for (var round = -Rounds; round < Rounds; round++)
        {
            before = round == 0 ? GC.GetAllocatedBytesForCurrentThread() : before;
            var took = Milliseconds(episode);
            fastest = round < 0 ? fastest : Math.Min(fastest, took);
        }

        var allocated = GC.GetAllocatedBytesForCurrentThread() - before;
        output.WriteLine($"  a whole episode with one update: {fastest:F2} ms");
        output.WriteLine($"  the agent takes {(built - start) / 1e6:F1} MB, and {allocated} bytes more in {Rounds} episodes");
    }

    private static double Milliseconds(Action work)
    {
        var began = Stopwatch.GetTimestamp();
        work();
        return Stopwatch.GetElapsedTime(began).TotalMilliseconds;
    }
}
