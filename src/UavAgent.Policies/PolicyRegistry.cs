using UavAgent.Core.Caching;
using UavAgent.Input;
using UavAgent.Policies.Baselines;

namespace UavAgent.Policies;

/// <summary>Every policy, by the name that users type. A new policy is one folder and one line here.</summary>
internal static class PolicyRegistry
{
    public const string Default = "lfu";

    /// <summary>Each entry reads its parameters from the <c>tuning</c> section, and returns the way to make the policy.</summary>
    private static readonly OrderedDictionary<string, Func<SettingsSection, Func<IAnchorView, CachePolicy>>> Policies = new()
    {
        ["lru"] = _ => anchor => new LruPolicy(anchor),
        ["lfu"] = _ => anchor => new LfuPolicy(anchor),
    };

    public static IEnumerable<string> Names => Policies.Keys;

    /// <summary>Bad parameters are recorded in the settings that <paramref name="tuning"/> belongs to.</summary>
    /// <param name="name">One of <see cref="Names"/>.</param>
    public static PolicyFactory Configure(string name, SettingsSection tuning) => new(name, Policies[name](tuning));
}
