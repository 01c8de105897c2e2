using Microsoft.Extensions.Time.Testing;
using UavAgent.Core;

namespace UavAgent.Origin.Tests;

/// <summary>A library in <c>in/</c>, built into <c>out/</c> by a clock that is well past every file's last change.</summary>
public abstract class BuildFixture : IDisposable
{
    private protected TempFolder Folder { get; } = new();

    private protected FakeTimeProvider Clock { get; } = new(DateTimeOffset.UtcNow.AddYears(60));

    private protected BuildRequest Request => new(Folder["in"], Folder["out"]) { Clock = Clock };

    public void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    private protected static async Task<string> RefusalAsync(BuildRequest request) =>
        (await Assert.ThrowsAsync<BadInputException>(() => CatalogBuilder.BuildAsync(request))).Message;

    private protected Task<BuildResult> BuildAsync(BuildRequest request = null) => CatalogBuilder.BuildAsync(request ?? Request);

    /// <summary>Each file holds its own name.</summary>
    private protected void Add(params string[] ids) => Array.ForEach(ids, id => Folder.Write($"in/{id}", id));

    private protected string BodyOf(BuildResult build, string id) =>
        Folder[$"out/{OriginLayout.Body(build.Catalog.Find(id).Hash)}"];
}
