namespace UavAgent.EndToEnd.Tests;

public sealed class SitlClusterTests
{
    [Theory]
    [InlineData("cps2du")]
    [InlineData("frpl")]
    public async Task Sitl_Cluster_ServesOverTwoHopsMovesCacheDutyAndOutlivesANeighbour(string policy)
    {
        using var folder = new TempFolder();
        using var run = new SitlRun(folder, "cluster", "--policy", policy);

        await run.UntilAsync(@"a1 has served from a cache two or more hops away");
        await run.UntilAsync(@"a3 gives up cache duty, with [1-8]?\d% of its battery[\s\S]*Agent a3 is killed");
        await run.UntilAsync(@"Agent a3 is killed[\s\S]*a1 reaches a2 in 1 hop\.([\s\S]*? s  cache){2}");
        var summary = await run.InterruptAsync();

        var first = summary["nodes"][0];
        Assert.Equal(0, (int)summary["corrupt"]);
        Assert.InRange((int)first["relayedRequests"], 1, (int)first["served"]["neighbour"] + (int)first["served"]["unserved"]);
        Assert.Contains(summary["nodes"].AsArray(), node => (string)node["name"] is "a1" or "a2" && (bool)node["cacheDuty"]);

        // Only the requests that were under way when the run was interrupted may be lost.
        Assert.InRange((double)first["served"]["unserved"] / (int)first["requests"], 0, 0.05);
    }
}
