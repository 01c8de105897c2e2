using Xunit;

namespace UavAgent.Testing;

/// <summary>Finds what a test needs beyond the SDK. Without it the test is skipped, except in CI, where it fails.</summary>
internal static class Needs
{
    public static string RepositoryRoot { get; } = FindRoot(AppContext.BaseDirectory);

    /// <summary>A third-party file or folder under <c>../shared</c>, such as <c>data/traces/web07.csv</c>.</summary>
    public static string SharedFile(string path)
    {
        var full = Path.GetFullPath(Path.Combine(RepositoryRoot, "..", "shared", path));
        That(Path.Exists(full), $"../shared/{path}");
        return full;
    }

    /// <summary>The full path of a program on PATH or in /usr/sbin.</summary>
    public static string Program(string name)
    {
        var found = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .Append("/usr/sbin").Select(folder => Path.Combine(folder, name)).FirstOrDefault(File.Exists);
        That(found is not null, name);
        return found;
    }

    public static void That(bool present, string what)
    {
        Assert.True(present || Environment.GetEnvironmentVariable("UAV_TESTS_NEED_ALL") != "1", $"CI must provide {what}.");
        Assert.SkipUnless(present, $"Needs {what}.");
    }

    private static string FindRoot(string folder) =>
        File.Exists(Path.Combine(folder, "UavAgent.sln")) ? folder : FindRoot(Path.GetDirectoryName(folder));
}
