using UavAgent.Core.Caching;
using UavAgent.Input;
using UavAgent.Policies.Bandits;
using UavAgent.Policies.Baselines;
using UavAgent.Policies.Cps2du;
using UavAgent.Policies.DeepRl;
using UavAgent.Policies.DeepRl.Replay;
using UavAgent.Policies.Frpl;
using UavAgent.Policies.Plus;
using UavAgent.Policies.Preloading;

namespace UavAgent.Policies;

/// <summary>Every policy, by the name that users type. A new policy is one folder and one line here.</summary>
internal static class PolicyRegistry
{
    public const string Default = "fedmab-plus";

    /// <summary>Each entry reads its parameters from the <c>tuning</c> section, and returns the way to make the policy.</summary>
    private static readonly OrderedDictionary<string, Func<SettingsSection, Func<IAnchorView, CachePolicy>>> Policies = new()
    {
        ["random"] = _ => anchor => new RandomPolicy(anchor),
        ["fifo"] = _ => anchor => new FifoPolicy(anchor),
        ["lru"] = _ => anchor => new LruPolicy(anchor),
        ["lfu"] = _ => anchor => new LfuPolicy(anchor),
        ["topk-mab"] = tuning => Bandit(BanditTuning.TopK(tuning, selective: false)),
        ["topk-mab-selective"] = tuning => Bandit(BanditTuning.TopK(tuning, selective: true)),
        ["fedmab"] = tuning => Bandit(BanditTuning.FedMab(tuning)),
        ["fedmab-plus"] = tuning => Plus(PlusTuning.Read(tuning)),
        ["hddqn-qier"] = tuning => DeepRl(new DeepRlTuning(ReplayKind.Qier).With(tuning)),
        ["hddqn-per"] = tuning => DeepRl(new DeepRlTuning(ReplayKind.Per).With(tuning)),
        ["hddqn-lru"] = tuning => DeepRl(new DeepRlTuning(ReplayKind.Lru).With(tuning)),
        ["hddqn-fifo"] = tuning => DeepRl(new DeepRlTuning(ReplayKind.Fifo).With(tuning)),
        ["frpl"] = tuning => Frpl(FrplTuning.Read(tuning)),
        ["cps2du"] = tuning => Cps2du(Cps2duTuning.Read(tuning)),
    };

    /// <summary>The policies that know demand in advance.</summary>
    private static readonly OrderedDictionary<string, PreloadScheme> Preloaders = new()
    {
        ["fd"] = PreloadScheme.Fd,
        ["sec"] = PreloadScheme.Sec,
        ["pbc"] = PreloadScheme.Pbc,
        ["vbc"] = PreloadScheme.Vbc,
    };

    public static IEnumerable<string> Names => Policies.Keys.Concat(Preloaders.Keys);

    /// <summary>Whether the policy needs a forecast, and fills its cache before the first request.</summary>
    public static bool Preloads(string name) => Preloaders.ContainsKey(name);

    /// <summary>Bad parameters are recorded in the settings that <paramref name="tuning"/> belongs to.</summary>
    /// <param name="name">One of <see cref="Names"/>.</param>
    /// <param name="forecast">For a policy that <see cref="Preloads"/>, unless <c>tuning.forecast</c> names a file.</param>
    public static PolicyFactory Configure(string name, SettingsSection tuning, Forecast? forecast = null) =>
        new(name, Preloaders.TryGetValue(name, out var scheme)
            ? Preload(PreloadTuning.Read(scheme, tuning, forecast))
            : Policies[name](tuning));

    /// <summary>
    /// Checks one <c>tuning</c> section for a comparison, so that a key is accepted if any of its policies reads it.
    /// </summary>
    public static void AcceptTuning(IEnumerable<string> names, SettingsSection tuning)
    {
        foreach (var name in names)
        {
            Configure(name, tuning, Forecast.Empty);
        }
    }

    private static Func<IAnchorView, CachePolicy> Bandit(BanditTuning tuning) => anchor => new BanditPolicy(anchor, tuning);

    private static Func<IAnchorView, CachePolicy> Plus(PlusTuning tuning) => anchor => new PlusPolicy(anchor, tuning);

    private static Func<IAnchorView, CachePolicy> DeepRl(DeepRlTuning tuning) => anchor => new DeepRlPolicy(anchor, tuning);

    private static Func<IAnchorView, CachePolicy> Frpl(FrplTuning tuning) => anchor => new FrplPolicy(anchor, tuning);

    private static Func<IAnchorView, CachePolicy> Cps2du(Cps2duTuning tuning) => anchor => new Cps2duPolicy(anchor, tuning);

    private static Func<IAnchorView, CachePolicy> Preload(PreloadTuning tuning) => anchor => new PreloadPolicy(anchor, tuning);
}
