namespace UavAgent.Policies;

/// <summary>Demand as it is known before the flight. Only the pre-loading policies are given it.</summary>
/// <param name="Items">Catalog ids. An item that is not listed is expected to have no demand.</param>
internal sealed record Forecast(IReadOnlyList<string> Items, IReadOnlyList<CommunityForecast> Communities)
{
    public static Forecast Empty { get; } = new([], []);
}

/// <summary>One community's demand. Both lists are in the order of <see cref="Forecast.Items"/>.</summary>
/// <param name="Popularity">Relative request rates, on any scale.</param>
internal sealed record CommunityForecast(string Anchor, IReadOnlyList<double> Popularity, IReadOnlyList<TimeSpan> Tad)
{
    /// <summary>In place of a name: the forecast of every anchor that has none of its own.</summary>
    public const string AnyAnchor = "";

    public static readonly TimeSpan UnknownTad = TimeSpan.MinValue;
}
