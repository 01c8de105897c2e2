using System.Net;
using System.Net.Http.Headers;
using System.Security.Authentication;

namespace UavAgent.Origin;

/// <summary>The link failed in a way that a later attempt may not. The message is for the operator.</summary>
internal sealed class LinkException(string message, TimeSpan retryAfter = default) : Exception(message)
{
    public TimeSpan RetryAfter => retryAfter;
}

/// <summary>
/// One try at the origin. It counts what arrives, gives up on a stall, and turns every failure of the link into a
/// <see cref="LinkException"/>, so that callers can tell those from failures of the disk.
/// </summary>
internal sealed class Attempt(OriginLink link, Action<long>? onBytes, CancellationToken cancellation) : IDisposable
{
    /// <summary>A mistaken header must not silence the uplink for a whole flight.</summary>
    private static readonly TimeSpan LongestPause = TimeSpan.FromMinutes(15);

    private readonly CancellationTokenSource _stall = new(Timeout.InfiniteTimeSpan, link.Options.Clock);
    private CancellationTokenSource? _either;
    private HttpResponseMessage? _response;
    private Stream _body = Stream.Null;

    public long Bytes { get; private set; }

    public LinkException LoginPage => new($"{link.Name} answered with a web page. Does the link need a login, or more credit?");

    public static bool IsPage(HttpResponseMessage response) =>
        response.Content.Headers.ContentType?.MediaType?.Contains("html", StringComparison.OrdinalIgnoreCase) == true;

    public static bool IsMissing(HttpResponseMessage response) =>
        response.StatusCode is HttpStatusCode.NotFound or HttpStatusCode.Gone;

    /// <summary>Sends a request, dropping what is left of the response before.</summary>
    public async Task<HttpResponseMessage> GetAsync(string path, Action<HttpRequestHeaders> prepare)
    {
        _response?.Dispose();
        using var request = link.Get(path);
        prepare(request.Headers);
        try
        {
            var token = Watch();
            _response = await link.Http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, token);
            _body = await _response.Content.ReadAsStreamAsync(token);
            return _response;
        }
        catch (Exception error)
        {
            throw Explain(error);
        }
    }

    /// <returns>0 at the end of the response.</returns>
    public async ValueTask<int> ReadAsync(Memory<byte> buffer)
    {
        int read;
        try
        {
            read = await _body.ReadAsync(buffer, Watch());
            _stall.CancelAfter(Timeout.InfiniteTimeSpan);
        }
        catch (Exception error)
        {
            throw Explain(error);
        }

        if (read > 0)
        {
            Bytes += read;
            onBytes?.Invoke(read);
        }

        return read;
    }

    /// <returns>Less than the buffer holds only at the end of the response.</returns>
    public async ValueTask<int> FillAsync(Memory<byte> buffer)
    {
        var filled = 0;
        while (filled < buffer.Length && await ReadAsync(buffer[filled..]) is > 0 and var read)
        {
            filled += read;
        }

        return filled;
    }

    public LinkException Unexpected(HttpResponseMessage response)
    {
        // A date is measured against the origin's own clock, since ours may be wrong by decades.
        var asked = response.Headers.RetryAfter;
        var pause = asked?.Delta ?? (asked?.Date - (response.Headers.Date ?? link.Options.Clock.GetUtcNow())) ?? TimeSpan.Zero;
        return new LinkException(
            $"{link.Name} answered with status {(int)response.StatusCode} ({response.StatusCode}).",
            TimeSpan.FromTicks(Math.Clamp(pause.Ticks, 0, LongestPause.Ticks)));
    }

    public void Dispose()
    {
        _response?.Dispose();
        _either?.Dispose();
        _stall.Dispose();
    }

    private CancellationToken Watch()
    {
        _stall.CancelAfter(link.Options.StallTimeout);
        return (_either ??= CancellationTokenSource.CreateLinkedTokenSource(_stall.Token, cancellation)).Token;
    }

    // The HTTP stack has no closed list of exceptions: a malformed redirect or proxy setting surfaces as its own kind.
    private Exception Explain(Exception error) =>
        cancellation.IsCancellationRequested ? new OperationCanceledException(cancellation)
        : _stall.IsCancellationRequested || error is OperationCanceledException
            ? new LinkException($"{link.Name} sent nothing for {link.Options.StallTimeout.TotalSeconds:0.#} s.")
        : error.InnerException is AuthenticationException
            ? new LinkException($"{link.Name} has no trusted certificate for its name, or does not speak TLS.")
        : new LinkException($"{link.Name}: {error.GetBaseException().Message}");
}
