namespace UavAgent.Fleet.Members;

/// <summary>How the fleet flies.</summary>
internal sealed record FlightProfile
{
    public const double LowestHover = 5;
    public const double HighestHover = 500;

    public double MetresPerSecond { get; init; } = 10;

    /// <summary>How long a ferry stays at each anchor.</summary>
    public int HoverSeconds { get; init; } = 60;

    /// <summary>How long one battery keeps a vehicle up, less its reserve.</summary>
    public int EnduranceSeconds { get; init; } = 1800;

    /// <summary>How high an anchor hovers, if its site does not say.</summary>
    public double AnchorMetres { get; init; } = 30;

    /// <summary>Between ferries' levels. The lowest ferry flies twice this above the highest anchor.</summary>
    public double SeparationMetres { get; init; } = 10;

    public double RadioRangeMetres { get; init; } = 300;
}
