using UavAgent.Policies.Frpl;

namespace UavAgent.Policies.Tests.Frpl;

public sealed class FederatedRidgeTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(1e6)]
    public void Descend_AtAnyScale_FindsALinearLaw(double scale)
    {
        var (model, random) = (new FederatedRidge([0, 0], ridge: 0), new Random(1));
        for (var sample = 0; sample < 1000; sample++)
        {
            double[] features = [scale * random.NextDouble(), scale * random.NextDouble()];
            model.Add(features, (0.7 * features[0]) + (0.2 * features[1]));
        }

        model.Descend();

        Assert.Equal([0.7, 0.2], model.Weights.Select(weight => Math.Round(weight, 2)));
    }

    [Fact]
    public void Descend_WithARidge_ReachesTheMinimumOfEquation6()
    {
        var model = new FederatedRidge([0], ridge: 1);
        model.Add([2], 6);

        model.Descend();

        Assert.Equal(2 * 6 / (4.0 + 2), model.Weights[0], precision: 9);
    }

    [Fact]
    public void Average_WithPeers_WeighsEachByItsSamples()
    {
        var model = new FederatedRidge([1], ridge: 0);
        model.Add([1], 10);

        model.Average([([3], 30), ([9], 0)]);

        Assert.Equal([2.5], model.Weights);
    }
}
