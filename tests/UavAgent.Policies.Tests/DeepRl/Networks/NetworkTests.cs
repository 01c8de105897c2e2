using UavAgent.Policies.DeepRl.Networks;

namespace UavAgent.Policies.Tests.DeepRl.Networks;

public sealed class NetworkTests
{
    [Theory]
    [InlineData(1, 1, 1)]
    [InlineData(3, 600, 7)]
    [InlineData(5, 9, 109)]
    public void Matrix_EachProduct_AddsWhatPlainLoopsGive(int rows, int terms, int width)
    {
        // Small whole numbers, so that no order of addition rounds.
        var random = new Random(1);
        var (left, right) = (Cells(rows, terms, (_, _) => random.Next(-2, 3)), Cells(terms, width, (_, _) => random.Next(-9, 9)));
        var expected = Cells(rows, width, (row, column) =>
            1 + Enumerable.Range(0, terms).Sum(term => left[(row * terms) + term] * right[(term * width) + column]));
        float[][] results = [.. Enumerable.Range(0, 3).Select(_ => Cells(rows, width, (_, _) => 1))];

        Matrix.AddProduct(left, right, results[0], width);
        Matrix.AddLeftTransposed(Cells(terms, rows, (term, row) => left[(row * terms) + term]), right, results[1], width);
        Matrix.AddRightTransposed(left, Cells(width, terms, (column, term) => right[(term * width) + column]), results[2], terms);

        Assert.All(results, result => Assert.Equal(expected, result));
    }

    [Fact]
    public void Adam_ThreeSteps_FollowTheWorkedCase()
    {
        var (adam, weights) = (new Adam(16, learningRate: 0.01f), Cells(1, 16, (_, _) => 1));
        foreach (var (gradient, expected) in ((float, double)[])[(0.5f, 0.99), (-2, 0.995595), (0.1f, 0.999605)])
        {
            adam.Gradients[15] += gradient;
            adam.Step(weights);

            Assert.Equal(expected, weights[15], tolerance: 2e-6);
            Assert.Equal(1, weights[0]);
        }
    }

    [Fact]
    public void DuelingNetwork_OneUnit_GivesValuePlusCentredAdvantage()
    {
        var network = new DuelingNetwork(inputs: 1, hidden: 1, outputs: 2, batch: 2, new Random(1));
        ((float[])[2, 1, 3, -1, 0.5f, 1, 1, 2, 0, 4]).CopyTo(network.Weights, 0);

        // Input 1 makes the layers 3 and 8, V = 5 and A = (8, 20). Input -1 is cut off at the first ReLU: V = 1 and A = (0, 4).
        Assert.Equal([-1, 11, -1, 3], network.Forward([1, -1]).ToArray());
    }

    [Fact]
    public void Approach_AQuarter_MovesEachWeightAQuarterOfTheWay()
    {
        var (target, online) = (new DuelingNetwork(1, 1, 1, 1, new Random(1)), new DuelingNetwork(1, 1, 1, 1, new Random(1)));
        Array.Fill(target.Weights, 1);
        Array.Fill(online.Weights, 5);

        target.Approach(online, 0.25f);

        Assert.All(target.Weights, weight => Assert.Equal(2, weight));
    }

    [Fact]
    public void LstmNetwork_OneUnitAndTwoSteps_FollowsTheCellEquations()
    {
        var network = new LstmNetwork([1], steps: 2, batch: 1, new Random(1));
        ((float[])[0.1f, 0.2f, 0.3f, 0.4f, 0.5f, 0.6f, 0.7f, 0.8f, 0.9f, -1, 1.1f, 0.2f, 2, 0.5f]).CopyTo(network.Weights, 0);
        var (c, h) = (0.0, 0.0);
        foreach (var x in (double[])[1, -0.5])
        {
            c *= Sigmoid((0.4 * x) + (0.5 * h) + 0.6);
            c += Sigmoid((0.1 * x) + (0.2 * h) + 0.3) * Math.Tanh(-x + (1.1 * h) + 0.2);
            h = Sigmoid((0.7 * x) + (0.8 * h) + 0.9) * Math.Tanh(c);
        }

        Assert.Equal((2 * h) + 0.5, network.Forward([1, -0.5f])[0], tolerance: 1e-5);

        static double Sigmoid(double z) => 1 / (1 + Math.Exp(-z));
    }

    private static float[] Cells(int rows, int columns, Func<int, int, float> cell) =>
        [.. Enumerable.Range(0, rows * columns).Select(at => cell(at / columns, at % columns))];
}
