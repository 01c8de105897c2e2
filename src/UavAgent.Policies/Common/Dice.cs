using UavAgent.Core.Anchor;
using UavAgent.Core.Serialization;

namespace UavAgent.Policies.Common;

/// <summary>SplitMix64. Unlike <see cref="Random"/>, its state can be saved, so a restart does not repeat its draws.</summary>
internal sealed class Dice(AnchorSettings settings)
{
    private const ulong Step = 0x9E3779B97F4A7C15;

    // The name keeps anchors that share a seed from exploring the same items.
    private ulong _state = Mix((ulong)settings.Seed ^ Hash(settings.Name));

    public static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }

    /// <summary>The same in every process, which <see cref="string.GetHashCode()"/> is not.</summary>
    public static ulong Hash(string name) => name.Aggregate(Step, (hash, letter) => Mix(hash + letter));

    /// <summary>At least 0, and less than 1.</summary>
    public double Fraction() => (Mix(_state += Step) >> 11) / (double)(1UL << 53);

    /// <summary>0 to <paramref name="count"/> - 1 in random order, drawn as they are taken.</summary>
    public IEnumerable<int> Shuffled(int count)
    {
        int[] left = [.. Enumerable.Range(0, count)];
        while (count > 0)
        {
            var at = (int)(Fraction() * count);
            yield return left[at];
            left[at] = left[--count];
        }
    }

    public void Save(ItemWriter writer) => writer.Write(_state);

    public void Restore(ItemReader reader) => _state = reader.ReadUInt64();
}
