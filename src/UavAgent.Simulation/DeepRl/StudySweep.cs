namespace UavAgent.Simulation.DeepRl;

/// <summary>One setting that the paper's figures vary. Its text does not give their axes, so the values are ours.</summary>
internal sealed record StudySweep(string Name, string Figures, int[] Values, Func<int, Setup> SetupAt)
{
    /// <summary>In place of a name: the paper's set-up alone.</summary>
    public const string None = "none";

    public static StudySweep Items { get; } = new("items", "Fig. 6", [100, 150, 200], items => new Setup(Items: items));

    public static StudySweep Uavs { get; } = new("uavs", "Fig. 7 to 9", [4, 6, 8, 10], uavs => new Setup(Uavs: uavs));

    public static IReadOnlyList<StudySweep> All { get; } =
    [
        Items,
        Uavs,
        new("transfers", "Fig. 10", [5, 11, 22], limit => new Setup(TransferLimit: limit)),
        new("users", "Fig. 11", [200, 400, 1000], users => new Setup(Users: users)),
        new("capacity", "Fig. 12 to 14", [11, 22, 33, 44], capacity => new Setup(Capacity: capacity)),
    ];
}
