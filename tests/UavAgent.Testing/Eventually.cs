using System.Diagnostics;
using System.Runtime.CompilerServices;
using Xunit;

namespace UavAgent.Testing;

/// <summary>Waits on a condition. The limit only ends a test that has already failed, so it is generous.</summary>
internal static class Eventually
{
    public static readonly TimeSpan Limit = TimeSpan.FromSeconds(90);

    public static Task True(Func<bool> condition, [CallerArgumentExpression(nameof(condition))] string what = "") =>
        True(() => Task.FromResult(condition()), what);

    public static async Task True(Func<Task<bool>> condition, [CallerArgumentExpression(nameof(condition))] string what = "")
    {
        var waited = Stopwatch.StartNew();
        while (!await condition())
        {
            Assert.True(waited.Elapsed < Limit, $"Never became true: {what}");
            await Task.Delay(20);
        }
    }
}
