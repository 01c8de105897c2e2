using UavAgent.Input;

namespace UavAgent.Policies.Cps2du;

internal enum SourceSelection
{
    /// <summary>Algorithm 2.</summary>
    Energy,

    /// <summary>The baseline of Table V's last row.</summary>
    Hops,
}

/// <param name="Period">T_cp of Algorithm 1.</param>
/// <param name="MaxCaches">N_max. Null for half of the cluster, as in Table IV.</param>
/// <param name="EmptyOffDuty">Whether an anchor lets go of its items a period after its duty ends, as Eq. 7 asks.</param>
/// <param name="Duplicates">Whether an anchor keeps an item that another on duty has. The paper does not say.</param>
internal sealed record Cps2duTuning(
    TimeSpan Period, int? MaxCaches, DutyWeights Weights, SourceSelection Selection, bool EmptyOffDuty, bool Duplicates)
{
    public static Cps2duTuning Read(SettingsSection tuning) => new(
        tuning.Seconds("periodSeconds", 60, min: 1, max: 365 * 86_400),
        tuning.OptionalInteger("maxCaches", min: 1),
        new DutyWeights(
            Share(tuning, "energyWeight", 0.5),
            Share(tuning, "connectivityWeight", 0.5),
            Share(tuning, "linkWeight", 0.1),
            Share(tuning, "neighbourWeight", 0.2),
            Share(tuning, "hopWeight", 0.7),
            Share(tuning, "serverPenalty", 0.1),
            tuning.Number("startCost", 0.05, min: 0, max: 100)),
        tuning.Enum("selection", SourceSelection.Energy),
        tuning.Boolean("emptyOffDuty"),
        tuning.Boolean("duplicates"));

    private static double Share(SettingsSection tuning, string key, double fallback) =>
        tuning.Number(key, fallback, min: 0, max: 1);
}

/// <summary>In the paper's letters: α, β, w_s, w_n, w_h, z, and (K_s + K_f) / χ.</summary>
internal sealed record DutyWeights(
    double Energy, double Connectivity, double Links, double Neighbours, double Hops, double ServerPenalty, double StartCost);
