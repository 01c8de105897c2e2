using System.Diagnostics;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;

namespace UavAgent.Storage.Tests.Faults;

/// <summary>The kernel's own errors, from a small disk that a child mounts in a namespace of its own, without root.</summary>
public sealed class RealDiskTests
{
    [Fact]
    public async Task Store_OnADiskThatFillsThenTurnsReadOnly_ServesAndRecovers()
    {
        string[] isolated = [Needs.Program("unshare"), "--map-root-user", "--mount"];
        using var folder = new TempFolder();
        Needs.That(Run([.. isolated, Needs.Program("mount"), "-t", "tmpfs", "disk", folder.Path]), "user namespaces");

        using var child = Program.StartChild(["small-disk", folder.Path], isolated);
        try
        {
            Assert.Equal("", await child.StandardError.ReadToEndAsync().WaitAsync(Eventually.Limit));
            Assert.Equal("recovered", await child.StandardOutput.ReadLineAsync());
        }
        finally
        {
            child.Kill();
        }
    }

    internal static void FillThenRemount(string folder)
    {
        var clock = new FakeTimeProvider();
        var options = new StoreOptions { ReserveBytes = 0, MemoryCacheBytes = 0, Clock = clock };
        NodeStore Open() => NodeStore.Open(folder, options, NullLogger.Instance);
        Assert.True(Run("mount", "-t", "tmpfs", "-o", "size=16m", "disk", folder));
        var filler = Path.Join(folder, "filler");
        using (var store = Open())
        {
            Array.ForEach([1, 2, 3], step => Workload.Run(store, step));
            Assert.Throws<IOException>(() => File.WriteAllBytes(filler, new byte[20_000_000]));
            AssertServesOnly(store, "No space left");
        }

        using (var store = Open())
        {
            AssertServesOnly(store, "No space left");
            File.Delete(filler);
            clock.Advance(NodeStore.UpkeepInterval);
            Workload.AssertSurvived(store, 3);
        }

        Assert.True(Run("mount", "-o", "remount,bind,ro", folder));
        using (var store = Open())
        {
            AssertServesOnly(store, "Read-only");
            Assert.True(Run("mount", "-o", "remount,bind,rw", folder));
            clock.Advance(NodeStore.UpkeepInterval);
            Workload.Run(store, 4);
            Workload.AssertSurvived(store, 4);
        }

        Console.WriteLine("recovered");
    }

    private static void AssertServesOnly(NodeStore store, string cause)
    {
        Assert.Contains(cause, Assert.ThrowsAny<IOException>(() => store.SaveState(Workload.StateOf(4))).Message);
        Assert.Contains(cause, store.Health.Problem);
        Assert.ThrowsAny<IOException>(() => store.Put(Workload.BodyOf(6)));
        store.AssertHolds(Enumerable.Range(1, 3).Select(Workload.BodyOf));
        Assert.Equal(Workload.StateOf(3), store.LoadState());
    }

    private static bool Run(params string[] command)
    {
        using var process = Process.Start(command[0], command[1..]);
        process.WaitForExit();
        return process.ExitCode == 0;
    }
}
