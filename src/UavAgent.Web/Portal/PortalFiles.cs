namespace UavAgent.Web.Portal;

/// <summary>The style sheet and the strings, which are built into the executable.</summary>
internal static class PortalFiles
{
    public static string Read(string name)
    {
        using var reader = new StreamReader(typeof(PortalFiles).Assembly.GetManifestResourceStream($"portal/{name}")!);
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }
}
