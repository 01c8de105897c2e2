using UavAgent.Policies.DeepRl.Learning;

namespace UavAgent.Policies.Tests.DeepRl.Learning;

public sealed class PlacementRulesTests
{
    [Theory]
    [InlineData(1, "011001")]
    [InlineData(2, "001011")]
    [InlineData(9, "001011")]
    public void ChooseBest_UnderATransferLimit_SwapsTheBestForTheWorst(int limit, string expected)
    {
        var next = new byte[6];

        PlacementRules.Uniform(1, 6, capacity: 3, limit).ChooseBest([1, 2, 7, 3, 5, 6], Bits("111000"), next);

        Assert.Equal(Bits(expected), next);
    }

    [Fact]
    public void ChooseBest_ALargeItemThatWouldEvictABetterOne_IsPassedOver()
    {
        var (rules, next) = (PlacementRules.Uniform(1, 4, capacity: 10, transferLimit: 4), new byte[4]);
        ((long[])[5, 5, 8, 4]).CopyTo(rules.Sizes, 0);

        rules.ChooseBest([9, 1, 5, 2], Bits("1100"), next);

        Assert.Equal(Bits("1001"), next);
    }

    [Fact]
    public void ChooseByPopularity_EveryoneHoldsTheSame_SpreadsTheMostPopular()
    {
        var next = new byte[12];

        PlacementRules.Uniform(2, 6, capacity: 2, transferLimit: 2)
            .ChooseByPopularity([6, 5, 1, 4, 3, 0], Bits("110000 110000"), next);

        Assert.Equal(Bits("110000 000110"), next);
    }

    [Fact]
    public void EveryChoice_WithRandomSizesAndRooms_KeepsTheConstraintsOfEq19()
    {
        for (var seed = 0; seed < 200; seed++)
        {
            var random = new Random(seed);
            var rules = new PlacementRules(random.Next(1, 4), random.Next(1, 40), random.Next(1, 6));
            Array.ConvertAll(rules.Rooms, _ => (long)random.Next(60)).CopyTo(rules.Rooms, 0);
            Array.ConvertAll(rules.Sizes, _ => random.Next(8) == 0 ? PlacementRules.Absent : random.Next(20))
                .CopyTo(rules.Sizes, 0);
            byte[] held = [.. Enumerable.Range(0, rules.Cells).Select(_ => (byte)random.Next(2))];
            var values = Array.ConvertAll(held, _ => (float)random.Next(-3, 9));
            byte[][] choices = [new byte[rules.Cells], new byte[rules.Cells], new byte[rules.Cells]];

            rules.ChooseBest(values, held, choices[0]);
            rules.ChooseAtRandom(random, held, choices[1]);
            rules.ChooseByPopularity(values, held, choices[2]);

            foreach (var (member, row) in choices.SelectMany(choice => choice.Zip(held).Chunk(rules.Items).Index()))
            {
                Assert.InRange(rules.Sizes.Where((_, item) => row[item].First == 1).Sum(), 0, rules.Rooms[member]);
                Assert.InRange(row.Count(cell => cell.First > cell.Second), 0, rules.TransferLimit);
            }
        }
    }

    [Fact]
    public void Reward_OfAWorkedPeriod_IsRegretPlusNormalisedCost()
    {
        var rules = PlacementRules.Uniform(2, 4, capacity: 1, transferLimit: 2);
        var period = new PeriodDemand(rules, forecast: [4, 3, 2, 1, 0, 2, 2, 4], requests: [9, 5, 3, 1, 0, 1, 0, 2]);
        var (before, placement, stakes) = (Bits("1000 0100"), Bits("1000 0010"), new float[4]);

        // Items 1 and 3 are nowhere: regrets of 0.4 and 0.75. The first member lacked 1 and 2 most, and the second only 3.
        Assert.Equal(1.15, period.Regret(placement), tolerance: 1e-6);
        Assert.Equal(0.425, period.HitRatio(placement), tolerance: 1e-6);
        Assert.Equal(2, period.ChargedFetches(before, placement));
        Assert.Equal(-(1.15 + (2 / 4.0)), period.Reward(before, placement, stakes), tolerance: 1e-6);
        Assert.Equal([0.4, 0.8, 0.7, 0.85], stakes.Select(stake => Math.Round(stake, 5)));
    }

    [Fact]
    public void Reward_AsThePaperDefinesIt_PaysForSwappingAPopularItemOut()
    {
        var period = new PeriodDemand(PlacementRules.Uniform(1, 2, capacity: 1, transferLimit: 1), [9, 1], [9, 1]);

        // Eq. 17 charges only for items that were lacking before, and never for a fetch that fills the cache.
        Assert.Equal(-1.1, period.Reward(Bits("10"), Bits("10"), new float[2]), tolerance: 1e-6);
        Assert.Equal(-0.9, period.Reward(Bits("10"), Bits("01"), new float[2]), tolerance: 1e-6);
    }

    internal static byte[] Bits(string digits) => [.. digits.Where(char.IsDigit).Select(digit => (byte)(digit - '0'))];
}
