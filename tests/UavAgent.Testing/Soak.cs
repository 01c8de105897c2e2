namespace UavAgent.Testing;

internal static class Soak
{
    /// <summary>The seeds to run: a few, or as many as UAV_SOAK_ROUNDS says.</summary>
    public static IEnumerable<int> Seeds(int quick) =>
        Enumerable.Range(1, int.TryParse(Environment.GetEnvironmentVariable("UAV_SOAK_ROUNDS"), out var rounds) ? rounds : quick);

    /// <summary>Runs a check, and names its case if it fails.</summary>
    public static void Case(string name, Action check)
    {
        try
        {
            check();
        }
        catch (Exception e)
        {
            throw new InvalidOperationException($"Failed with {name}.", e);
        }
    }
}
