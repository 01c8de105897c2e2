namespace UavAgent.Core.Contacts;

/// <summary>
/// A policy's model as it travels: a few numbers for each of its most important items. Ferries carry it without understanding
/// it. The link keeps three significant digits of each cell, and all of each scalar. Immutable once shared.
/// </summary>
/// <param name="Kind">Names the layout. A policy ignores kinds that are not its own, so a fleet may mix policies.</param>
/// <param name="Columns">Each is as long as <paramref name="Items"/>.</param>
internal sealed record ModelTable(string Kind, int[] Items, float[][] Columns, double[] Scalars)
{
    public const int MaxRows = 8192;
    public const int MaxColumns = 8;
    public const int MaxScalars = 64;

    /// <summary>No honest count or value is larger; a table with one that is, is refused.</summary>
    public const float MaxMagnitude = 1e12f;

    public bool HasLayout(string kind, int columns, int scalars) =>
        Kind == kind && Columns.Length == columns && Scalars.Length == scalars;
}
