namespace UavAgent.Simulation;

internal static class Embedded
{
    public static string Text(string resource)
    {
        using var reader = new StreamReader(typeof(Embedded).Assembly.GetManifestResourceStream(resource)!);
        return reader.ReadToEnd();
    }
}
