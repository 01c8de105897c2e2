namespace UavAgent.Sitl;

/// <summary>Files embedded in this assembly, so that the harness works from any kind of install.</summary>
internal static class Resources
{
    public static IEnumerable<string> Names =>
        typeof(Resources).Assembly.GetManifestResourceNames().Order(StringComparer.Ordinal);

    public static string Text(string name)
    {
        using var reader = new StreamReader(typeof(Resources).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}
