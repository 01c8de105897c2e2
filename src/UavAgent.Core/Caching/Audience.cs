using System.Numerics;

namespace UavAgent.Core.Caching;

/// <summary>The people around an anchor. It goes from the host to the policy, and into no report, snapshot or log.</summary>
/// <param name="Clients">How many are using the anchor.</param>
/// <param name="Positions">A fresh survey, in metres east and north of the anchor. Null if there is no new one.</param>
internal sealed record Audience(int Clients, IReadOnlyList<Vector2>? Positions = null)
{
    public const int MaxPositions = 4096;

    private const float GridMetres = 25;

    /// <summary>Crowds are all that matters, so no position is kept more finely than this.</summary>
    public static Vector2 Coarsen(Vector2 metres) => Vector2.Round(metres / GridMetres) * GridMetres;
}
