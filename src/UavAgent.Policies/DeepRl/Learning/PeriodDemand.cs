using System.Numerics.Tensors;

namespace UavAgent.Policies.DeepRl.Learning;

/// <summary>
/// One period of a cluster's demand, and the reward of a placement in it: −(regret + normalised cost), Eq. 26. Both terms are
/// sums over the items that no member holds:
/// 1. Regret (Eq. 8 to 10) is each member's share of forecast requests that go to those items.
/// 2. Cost (Eq. 17 and 18) counts those that are among the L most requested items that a member lacked before. Every fetch has
///    one price, so min-max normalisation divides the count by its largest possible value, members × L.
/// </summary>
internal sealed class PeriodDemand
{
    private readonly PlacementRules _rules;

    /// <summary>The regret that each item causes if no member holds it.</summary>
    private readonly float[] _regrets;

    /// <summary>Each member's requested items, the most requested first.</summary>
    private readonly int[][] _requested;

    /// <param name="forecast">Q̂, laid out as a placement is.</param>
    /// <param name="requests">Q, likewise.</param>
    public PeriodDemand(PlacementRules rules, float[] forecast, float[] requests)
    {
        (_rules, _regrets, _requested) = (rules, new float[rules.Items], new int[rules.Members][]);
        for (var member = 0; member < rules.Members; member++)
        {
            var start = member * rules.Items;
            var row = forecast.AsSpan(start, rules.Items);
            if (TensorPrimitives.Sum<float>(row) is > 0 and var total)
            {
                TensorPrimitives.MultiplyAdd(row, 1 / total, _regrets, _regrets);
            }

            _requested[member] =
                [.. Enumerable.Range(0, rules.Items).Where(item => requests[start + item] > 0)
                    .OrderByDescending(item => requests[start + item])];
        }
    }

    /// <summary>Eq. 10, over this cluster's members.</summary>
    public float Regret(ReadOnlySpan<byte> placement) => Uncovered(_regrets, placement);

    /// <summary>Eq. 8, as the mean over the members that expect any requests.</summary>
    public float HitRatio(ReadOnlySpan<byte> placement) =>
        TensorPrimitives.Sum<float>(_regrets) is > 0 and var total ? 1 - (Regret(placement) / total) : 1;

    /// <summary>How many fetches Eq. 17 and 18 charge for.</summary>
    public int ChargedFetches(ReadOnlySpan<byte> before, ReadOnlySpan<byte> placement)
    {
        Span<float> charges = stackalloc float[_rules.Items];
        AddCharges(before, 1, charges);
        return (int)Uncovered(charges, placement);
    }

    /// <param name="stakes">Receives what each item takes from the reward if no member holds it.</param>
    public float Reward(ReadOnlySpan<byte> before, ReadOnlySpan<byte> placement, Span<float> stakes)
    {
        _regrets.CopyTo(stakes);
        AddCharges(before, 1f / (_rules.Members * _rules.TransferLimit), stakes);
        return -Uncovered(stakes, placement);
    }

    private void AddCharges(ReadOnlySpan<byte> before, float price, Span<float> charges)
    {
        for (var member = 0; member < _rules.Members; member++)
        {
            var left = _rules.TransferLimit;
            foreach (var item in _requested[member])
            {
                if (before[(member * _rules.Items) + item] == 0 && left-- > 0)
                {
                    charges[item] += price;
                }
            }
        }
    }

    private float Uncovered(ReadOnlySpan<float> amounts, ReadOnlySpan<byte> placement)
    {
        var sum = 0f;
        for (var item = 0; item < amounts.Length; item++)
        {
            sum += _rules.FirstHolder(placement, item) < 0 ? amounts[item] : 0;
        }

        return sum;
    }
}
