using UavAgent.Policies.DeepRl.Networks;

namespace UavAgent.Policies.Tests.DeepRl.Networks;

/// <summary>Checks the gradient of every single weight against a central difference of the loss Σ slope × output.</summary>
public sealed class GradientTests
{
    [Theory]
    [InlineData(3, 5, 4, 1)]
    [InlineData(7, 41, 10, 3)]
    public void DuelingNetwork_EveryWeight_MatchesFiniteDifferences(int inputs, int hidden, int outputs, int batch)
    {
        var random = new Random(1);
        var network = new DuelingNetwork(inputs, hidden, outputs, batch, random);
        Matrix.Scatter(network.Weights, 0.5f, random);
        var (states, slopes, gradients) =
            (Numbers(batch * inputs, random), Numbers(batch * outputs, random), new float[network.Weights.Length]);
        states[1] = 0;

        network.Forward(states);
        network.Backward(states, [.. slopes], gradients);

        // A short step, so that it crosses no ReLU's corner.
        AssertMatches(network.Weights, gradients, () => Loss(network.Forward(states), slopes), step: 1e-3f, tolerance: 3e-3);
    }

    [Theory]
    [InlineData(new[] { 3 }, 1, 1)]
    [InlineData(new[] { 5, 4, 3 }, 5, 35)]
    [InlineData(new[] { 24, 24, 12 }, 2, 8)]
    public void LstmNetwork_EveryWeight_MatchesFiniteDifferences(int[] units, int steps, int batch)
    {
        var random = new Random(2);
        var network = new LstmNetwork(units, steps, batch, random);
        Matrix.Scatter(network.Weights, 0.8f, random);
        var (series, slopes, gradients) =
            (Numbers(steps * batch, random), Numbers(batch, random), new float[network.Weights.Length]);

        // An earlier pass must leave nothing behind.
        network.Forward(Numbers(steps * batch, random));
        network.Backward(slopes, new float[gradients.Length]);
        network.Forward(series);
        network.Backward(slopes, gradients);

        AssertMatches(network.Weights, gradients, () => Loss(network.Forward(series), slopes), step: 1e-2f, tolerance: 1e-4);
    }

    private static float[] Numbers(int count, Random random) =>
        [.. Enumerable.Range(0, count).Select(_ => (2 * random.NextSingle()) - 1)];

    private static double Loss(Span<float> outputs, float[] slopes) =>
        outputs.ToArray().Zip(slopes, (one, other) => (double)one * other).Sum();

    private static void AssertMatches(float[] weights, float[] gradients, Func<double> loss, float step, double tolerance)
    {
        Assert.True(gradients.Count(gradient => Math.Abs(gradient) > 3 * tolerance) > gradients.Length / 5,
            "Too few gradients are large enough to check.");
        for (var at = 0; at < weights.Length; at++)
        {
            var weight = weights[at];
            weights[at] = weight + step;
            var above = loss();
            weights[at] = weight - step;
            var measured = (above - loss()) / (2 * step);
            weights[at] = weight;
            Assert.True(
                Math.Abs(measured - gradients[at]) <= tolerance + (0.005 * Math.Abs(measured)),
                $"Weight {at}: {gradients[at]}, measured {measured}.");
        }
    }
}
