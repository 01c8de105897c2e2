namespace UavAgent.Simulation.Demand;

/// <summary>
/// What a stream of random numbers is for. Each has its own, so that changing one setting leaves the other draws alone.
/// </summary>
internal enum Purpose
{
    Rankings,
    Sizes,
    Deadlines,
    Requests,
    Policies,
    Topology,
    Drift,
    Devices,
    Crowds,
}

/// <summary>
/// SplitMix64. A seeded <see cref="Random"/> is slower, and is not promised to stay the same between releases of .NET.
/// </summary>
internal sealed class Dice(int seed, Purpose purpose)
{
    private ulong _state = Mix(((ulong)(uint)seed << 8) | (uint)purpose);

    /// <summary>From 0, and below 1.</summary>
    public double Fraction() => (Next() >> 11) * (1.0 / (1UL << 53));

    public int Below(int limit) => (int)(((Next() >> 32) * (ulong)limit) >> 32);

    /// <summary>With a mean of 1.</summary>
    public double Exponential() => -Math.Log(1 - Fraction());

    /// <summary>With a mean of 0 and a standard deviation of 1 (Box and Muller).</summary>
    public double Normal() => Math.Sqrt(2 * Exponential()) * Math.Cos(2 * Math.PI * Fraction());

    /// <summary>The numbers below <paramref name="count"/>, in random order.</summary>
    public int[] Permutation(int count)
    {
        var order = new int[count];
        for (var next = 0; next < count; next++)
        {
            var place = Below(next + 1);
            order[next] = order[place];
            order[place] = next;
        }

        return order;
    }

    private ulong Next() => Mix(_state += 0x9E3779B97F4A7C15);

    private static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }
}
