using UavAgent.Core;

namespace UavAgent.Sitl.Tests;

public sealed class WorkspaceTests : IDisposable
{
    private readonly TempFolder _parent = new();

    public void Dispose() => _parent.Dispose();

    [Fact]
    public void Temporary_BesideOthers_DeletesOnlyAbandonedRunsAndFinallyItself()
    {
        _parent.Write("uav-sitl-killed/harness.lock", "x");
        _parent.Write("uav-sitl-notes/mine.txt", "not a run");
        using var running = Workspace.Temporary(_parent.Path);

        Workspace.Temporary(_parent.Path).Dispose();

        Assert.Equivalent(
            new[] { running.Path, _parent["uav-sitl-notes"] }, Directory.GetDirectories(_parent.Path), strict: true);
    }

    [Fact]
    public void Kept_AfterARun_RemainsAndIsNotReused()
    {
        using (var kept = Workspace.Kept(_parent["run"]))
        {
            File.WriteAllText(kept["log"], "evidence");
        }

        Assert.Throws<BadInputException>(() => Workspace.Kept(_parent["run"]));
        Assert.Equal("evidence", File.ReadAllText(_parent["run/log"]));
    }
}
