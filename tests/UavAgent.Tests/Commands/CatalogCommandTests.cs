using System.CommandLine;
using UavAgent.Commands;

namespace UavAgent.Tests.Commands;

public sealed class CatalogCommandTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Build_Twice_ReportsWhatWasPublishedThenThatNothingChanged()
    {
        _folder.Write("in/alerts/flood.txt", "Move uphill.");
        _folder.Write("in/Thumbs.db", "");
        var table = _folder.Write("list.csv", "path,pinned\nalerts/flood.txt,yes\n");
        var console = new InvocationConfiguration { Output = new StringWriter(), Error = new StringWriter() };
        var command = CatalogCommand.Create().Parse(["build", _folder["in"], "--out", _folder["out"], "--metadata", table]);

        Assert.Equal((0, 0), (await command.InvokeAsync(console), await command.InvokeAsync(console)));

        Assert.Matches(
            @"(?s)1 added, 0 updated, 0 withdrawn.*Items: 1 \(12 B\), 1 pinned.*Nothing has changed", $"{console.Output}");
        Assert.StartsWith("Left out \"Thumbs.db\"", $"{console.Error}");
    }

    [Theory]
    [InlineData("--metadata")]
    [InlineData("--key")]
    public async Task Build_FileIsMissing_ExitsAsBadInputAndWritesNothing(string option)
    {
        _folder.Write("in/a.txt", "a");

        var status = await CommandLine.RunAsync(
            ["catalog", "build", _folder["in"], "--out", _folder["out"], option, _folder["absent"]]);

        Assert.Equal((CommandLine.BadInput, false), (status, Directory.Exists(_folder["out"])));
    }
}
