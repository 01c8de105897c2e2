using System.Globalization;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Win32.SafeHandles;
using UavAgent.Core;
using UavAgent.Storage.Disks;

namespace UavAgent.Storage.Tests.Faults;

public sealed class KillTests
{
    private const string Ready = "kill me";

    [Fact]
    public async Task Open_AfterSigkillAtRandomPoints_HoldsAllThatWasSaved()
    {
        using var rig = new StoreRig();
        var done = 0;
        foreach (var seed in Soak.Seeds(6))
        {
            using var child = Program.StartChild(["churn", rig.Folder.Path, $"{seed}"]);
            try
            {
                while (await child.StandardOutput.ReadLineAsync().WaitAsync(Eventually.Limit) is { } line)
                {
                    if (line == Ready)
                    {
                        Assert.Contains("in use", Assert.Throws<RunFailedException>(() => rig.Store).Message);
                        child.Kill();
                    }
                    else
                    {
                        done = int.Parse(line, CultureInfo.InvariantCulture);
                    }
                }
            }
            finally
            {
                child.Kill();
                await child.WaitForExitAsync();
            }

            Assert.Equal("", await child.StandardError.ReadToEndAsync());
            Soak.Case($"seed {seed}", () => done = Workload.AssertSurvived(rig.Store, done));
            rig.Abandon();
        }

        Assert.True(done > 0);
    }

    /// <summary>The child: works on from the stored step, and reports each one that is done.</summary>
    internal static void Churn(string folder, int seed)
    {
        var options = new StoreOptions { ReserveBytes = 0, FileSystem = new Tripwire(new Random(seed).Next(1, 1500)) };
        using var store = NodeStore.Open(folder, options, NullLogger.Instance);
        for (var step = store.LoadState() is { } state ? BitConverter.ToInt32(state) + 1 : 1; ; step++)
        {
            Workload.Run(store, step);
            Console.WriteLine(step);
        }
    }

    /// <summary>The real disk, which stops before its nth change and asks to be killed. So a seed names a point.</summary>
    private sealed class Tripwire(int changes) : IFileSystem
    {
        private readonly LocalFileSystem _real = new();

        public long FreeBytes(string folder) => _real.FreeBytes(folder);

        public void CreateFolder(string folder) => _real.CreateFolder(folder);

        public SafeFileHandle OpenWrite(string path) => Next(10).OpenWrite(path);

        public void Write(SafeFileHandle file, ReadOnlySpan<byte> bytes, long offset)
        {
            // The kernel may stop a write between pages.
            var half = bytes.Length / 2;
            _real.Write(file, bytes[..half], offset);
            Next(1).Write(file, bytes[half..], offset + half);
        }

        public void SetLength(SafeFileHandle file, long length) => Next(10).SetLength(file, length);

        public void Sync(SafeFileHandle file) => Next(10).Sync(file);

        public void SyncFolder(string folder) => Next(10).SyncFolder(folder);

        public void Move(string from, string to) => Next(10).Move(from, to);

        public void Delete(string path) => Next(10).Delete(path);

        // Rare changes weigh more, or nearly every kill would fall in a write.
        private LocalFileSystem Next(int weight)
        {
            if (Interlocked.Add(ref changes, -weight) is <= 0 and var left)
            {
                if (left > -weight)
                {
                    Console.WriteLine(Ready);
                }

                Thread.Sleep(Eventually.Limit);
                Environment.Exit(1);
            }

            return _real;
        }
    }
}
