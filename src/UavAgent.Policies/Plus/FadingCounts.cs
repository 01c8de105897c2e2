using System.Runtime.Intrinsics;
using UavAgent.Core.Serialization;

namespace UavAgent.Policies.Plus;

/// <summary>
/// Each item's requests, counted under eight half-lives at once, one in each lane of a vector. Nothing is ever multiplied down:
/// a new request counts for more than an old one instead, so fading costs nothing until the numbers near the end of their range.
/// </summary>
internal sealed class FadingCounts
{
    public const int Lanes = 8;

    private const double LargestStep = 1e18;

    /// <summary>A count this small no longer ranks anything, and smaller floats are slow.</summary>
    private const float Negligible = 1e-6f;

    private readonly Vector256<float>[] _counts;
    private readonly double[] _halfLives;
    private readonly double[] _steps = [.. Enumerable.Repeat(1.0, Lanes)];
    private readonly double[] _totals = new double[Lanes];
    private Vector256<float> _step = Vector256<float>.One;

    /// <param name="halfLives">In requests, one for each lane.</param>
    public FadingCounts(int items, double[] halfLives) => (_counts, _halfLives) = (new Vector256<float>[items], halfLives);

    public int Items => _counts.Length;

    /// <summary>Requests since the last <see cref="Fade"/>.</summary>
    public int Fresh { get; private set; }

    /// <summary>The sum over all items. A lane's count divided by its total is a share of requests.</summary>
    public Vector256<float> Totals { get; private set; }

    public Vector256<float> HalfLives => ToVector(_halfLives);

    /// <summary>How many requests each lane remembers.</summary>
    public Vector256<float> Evidence => Totals / _step;

    public Vector256<float> this[int item] => _counts[item];

    public void Count(int item)
    {
        _counts[item] += _step;
        Totals += _step;
        Fresh++;
    }

    /// <summary>Adds a past that was not seen here, to each lane as much of it as the lane would remember.</summary>
    public void Assume(IEnumerable<(int Item, double Share)> shares, double requests)
    {
        var remembered = Vector256.Min(Vector256.Create((float)requests), HalfLives) * _step;
        foreach (var (item, share) in shares)
        {
            _counts[item] += remembered * (float)share;
        }

        Recount();
    }

    /// <summary>Ages everything by the requests that have come since the last call.</summary>
    /// <returns>Whether the counts were rescaled, so that any factor worked out from <see cref="Totals"/> is void.</returns>
    public bool Fade()
    {
        for (var lane = 0; lane < Lanes; lane++)
        {
            _totals[lane] += Fresh * _steps[lane];
            _steps[lane] *= double.Exp2(Fresh / _halfLives[lane]);
        }

        (_step, Totals, Fresh) = (ToVector(_steps), ToVector(_totals), 0);
        if (_steps[0] < LargestStep)
        {
            return false;
        }

        Rescale();
        return true;
    }

    public void Save(ItemWriter writer)
    {
        writer.WriteTable([.. Enumerable.Range(0, Lanes).Select(lane => Array.ConvertAll(_counts, counts => counts[lane]))]);
        Array.ForEach(_steps, writer.Write);
    }

    public void Restore(ItemReader reader)
    {
        float[][] lanes = [.. Enumerable.Range(0, Lanes).Select(_ => new float[Items])];
        reader.ReadTable(lanes);
        for (var lane = 0; lane < Lanes; lane++)
        {
            _steps[lane] = reader.ReadNumber(1, LargestStep);
            for (var item = 0; item < Items; item++)
            {
                ItemReader.Require(
                    lanes[lane][item] >= 0 && lanes[lane][item] <= 1e12 * _steps[lane], "A count is out of range.");
                _counts[item] = _counts[item].WithElement(lane, lanes[lane][item]);
            }
        }

        _step = ToVector(_steps);
        Recount();
    }

    private static Vector256<float> ToVector(double[] lanes) =>
        Vector256.Narrow(Vector256.Create(lanes, 0), Vector256.Create(lanes, Lanes / 2));

    private void Rescale()
    {
        var (factor, least) = (Vector256<float>.One / _step, Vector256.Create(Negligible));
        foreach (ref var counts in _counts.AsSpan())
        {
            counts *= factor;
            counts &= Vector256.GreaterThan(counts, least);
        }

        for (var lane = 0; lane < Lanes; lane++)
        {
            (_totals[lane], _steps[lane]) = (_totals[lane] / _steps[lane], 1);
        }

        (_step, Totals) = (Vector256<float>.One, ToVector(_totals));
    }

    private void Recount()
    {
        for (var lane = 0; lane < Lanes; lane++)
        {
            _totals[lane] = _counts.Sum(counts => (double)counts[lane]);
        }

        (Totals, Fresh) = (ToVector(_totals), 0);
    }
}
