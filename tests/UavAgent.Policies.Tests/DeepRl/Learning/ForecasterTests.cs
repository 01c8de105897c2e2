using UavAgent.Policies.DeepRl;
using UavAgent.Policies.DeepRl.Learning;
using UavAgent.Policies.DeepRl.Replay;

namespace UavAgent.Policies.Tests.DeepRl.Learning;

public sealed class ForecasterTests
{
    private const int Items = 40;
    private const int Window = 3;

    private readonly Forecaster _forecaster =
        new(Items, new DeepRlTuning(ReplayKind.Qier) { Window = Window, ForecastLearningRate = 0.01f }, seed: 1);
    private readonly float[] _forecast = new float[Items];

    [Fact]
    public void Advance_OnDemandThatAlternates_ForeseesTheTurnAtAnyScale()
    {
        for (var period = 0; period < 100; period++)
        {
            _forecaster.Advance(History(period), _forecast);
        }

        // "Same as the last period" would be out by four fifths of the peak.
        Assert.All(Enumerable.Range(0, Items), item =>
            Assert.Equal(Requests(100 + Window, item), _forecast[item], tolerance: item + 1f));
    }

    [Fact]
    public void Advance_WithNoRequestsAtAll_StaysFiniteAndNearZero()
    {
        for (var period = 0; period < 30; period++)
        {
            _forecaster.Advance(new float[(Window + 1) * Items], _forecast);
        }

        Assert.All(_forecast, requests => Assert.InRange(requests, 0, 0.05));
        Assert.Equal(0, _forecaster.Divergences);
    }

    [Fact]
    public void Advance_NetworkHasDiverged_GivesTheWindowsMeanAndStartsAgain()
    {
        (_forecaster.Periods, _forecaster.Weights[0]) = (50, float.NaN);

        _forecaster.Advance(History(0), _forecast);

        Assert.Equal((2 + 10 + 2) / 3f, _forecast[0], tolerance: 1e-4f);
        Assert.Equal((1, 0), (_forecaster.Divergences, _forecaster.Periods));
        Assert.All(_forecaster.Weights, weight => Assert.True(float.IsFinite(weight)));
    }

    [Fact]
    public void Advance_OnceBuilt_AllocatesNothing()
    {
        var history = History(0);
        _forecaster.Periods = 50;

        Assert.Equal(0, Enumerable.Range(0, 9).Min(_ =>
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            _forecaster.Advance(history, _forecast);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }));
    }

    private static float Requests(int period, int item) => (item + 1) * ((period + item) % 2 == 0 ? 10 : 2);

    private static float[] History(int first) =>
        [.. Enumerable.Range(0, (Window + 1) * Items).Select(at => Requests(first + (at / Items), at % Items))];
}
