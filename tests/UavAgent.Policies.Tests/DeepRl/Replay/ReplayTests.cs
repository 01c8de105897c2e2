using UavAgent.Policies.DeepRl.Replay;

namespace UavAgent.Policies.Tests.DeepRl.Replay;

public sealed class ReplayTests
{
    [Fact]
    public void Fifo_WhenFull_OverwritesTheOldestHoweverOftenItWasReplayed()
    {
        var buffer = Filled(new ReplayBuffer(3));
        buffer.Replayed(0, 9);

        Assert.Equal([0, 1, 2, 0], Enumerable.Range(0, 4).Select(_ => buffer.Add()));
    }

    [Fact]
    public void Lru_WhenFull_OverwritesWhatWasLongestUnused()
    {
        var buffer = Filled(new LruReplay(3));
        buffer.Replayed(0, 9);

        Assert.Equal([1, 2, 0, 1], Enumerable.Range(0, 4).Select(_ => buffer.Add()));
    }

    [Fact]
    public void Sample_PartlyFull_DrawsTheFilledSlotsEvenly() =>
        AssertDraws(Filled(new ReplayBuffer(10)), [1 / 3.0, 1 / 3.0, 1 / 3.0]);

    [Fact]
    public void Prioritised_ThreeErrors_DrawsAndWeighsByTheWorkedCase()
    {
        var buffer = new PrioritisedReplay(10);
        buffer.Replayed(buffer.Add(), 0.099f);
        buffer.Replayed(buffer.Add(), 1.999f);
        buffer.Add();
        var (slots, weights) = (new int[200], new float[200]);

        buffer.Sample(new Random(1), slots, weights);

        // Priorities 0.1, 2 and, for the newcomer, 2 again, to the power 0.6. The weight is (2 / 0.1)^(-0.6 × 0.4).
        AssertDraws(buffer, [0.07652, 0.46174, 0.46174]);
        Assert.All(slots.Zip(weights), draw => Assert.Equal(draw.First == 0 ? 1 : 0.48725, draw.Second, tolerance: 1e-4));
    }

    /// <summary>
    /// Worked out by multiplying the 2 × 2 matrices of Eq. 33 and 37 onto the uniform state, at TE = 4. The three experiences
    /// have m = 0, 2 and 9, and were replayed once (when RT_max was 1), twice and never.
    /// </summary>
    [Theory]
    [InlineData(true, new[] { 0.38778, 0.54388, 0.06834 })]
    [InlineData(false, new[] { 0.13483, 0.39705, 0.46812 })]
    public void Quantum_PreparedAndDepreciated_IsObservedByTheWorkedCase(bool literal, double[] chances)
    {
        var buffer = Filled(new QuantumReplay(10, literal ? Rotation.Literal : Rotation.Bounded) { Episode = 4 });

        buffer.Replayed(0, 0.259f);
        buffer.Replayed(1, 0.5f);
        buffer.Replayed(1, 0.399f);

        Assert.All(chances.Index(), chance => Assert.Equal(chance.Item, buffer.ChanceOf(chance.Index), tolerance: 1e-5));
        AssertDraws(buffer, chances);
    }

    [Fact]
    public void Quantum_Bounded_NeverFavoursASmallerErrorAndForgetsNone()
    {
        var buffer = new QuantumReplay(50, Rotation.Bounded) { Episode = 1000 };
        for (var slot = 0; slot < 50; slot++)
        {
            buffer.Replayed(buffer.Add(), slot / 50f);
        }

        double[] chances = [.. Enumerable.Range(0, 50).Select(buffer.ChanceOf)];

        Assert.Equal(chances.Order(), chances);
        Assert.InRange(chances[0], 1e-5, chances[^1] / 10);
    }

    [Fact]
    public void Quantum_SlotOverwritten_StartsItsReplayCountAgain()
    {
        var (buffer, fresh) = (Filled(new QuantumReplay(3, Rotation.Bounded)), Filled(new QuantumReplay(3, Rotation.Bounded)));
        buffer.Replayed(0, 0.3f);

        buffer.Add();

        Assert.Equal(fresh.ChanceOf(0), buffer.ChanceOf(0));
    }

    private static T Filled<T>(T buffer)
        where T : ReplayBuffer
    {
        Assert.Equal([0, 1, 2], Enumerable.Range(0, 3).Select(_ => buffer.Add()));
        return buffer;
    }

    private static void AssertDraws(ReplayBuffer buffer, double[] chances)
    {
        var slots = new int[50_000];
        buffer.Sample(new Random(1), slots, new float[slots.Length]);

        Assert.Equal(chances.Length - 1, slots.Max());
        Assert.All(chances.Index(), chance =>
            Assert.Equal(chance.Item, slots.Average(slot => slot == chance.Index ? 1 : 0), tolerance: 0.01));
    }
}
