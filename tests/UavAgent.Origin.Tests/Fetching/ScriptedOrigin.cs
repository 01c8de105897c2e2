using System.Collections.Concurrent;
using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using System.Text;

namespace UavAgent.Origin.Tests;

/// <summary>Answers each connection with the next of the given bytes, so it can misbehave as no real web server would.</summary>
internal sealed class ScriptedOrigin : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly CancellationTokenSource _stop = new();
    private readonly ConcurrentQueue<string> _requests = new();
    private readonly EndPoint _address;

    public ScriptedOrigin(params byte[][] answers)
    {
        _listener.Start();
        _address = _listener.LocalEndpoint;
        _ = ServeAsync(answers, _stop.Token);
    }

    public string Url => $"{(Certificate is null ? "http" : "https")}://{_address}";

    public IReadOnlyList<string> Requests => [.. _requests];

    /// <summary>Keeps the connection open and silent after the answer.</summary>
    public bool Stalls { get; init; }

    public X509Certificate2 Certificate { get; init; }

    /// <param name="headers">Separated by |.</param>
    public static byte[] Raw(int status, string headers, ReadOnlySpan<byte> body)
    {
        var head = $"HTTP/1.1 {status} X|Connection: close|{headers}".TrimEnd('|').Replace("|", "\r\n");
        return [.. Encoding.ASCII.GetBytes(head), .. "\r\n\r\n"u8, .. body];
    }

    public static byte[] Sized(int status, ReadOnlySpan<byte> body, string headers = "") =>
        Raw(status, $"Content-Length: {body.Length}|{headers}", body);

    public static byte[] Chunked(int status, ReadOnlySpan<byte> body, string headers = "") => Raw(
        status,
        $"Transfer-Encoding: chunked|{headers}",
        [.. Encoding.ASCII.GetBytes($"{body.Length:x}\r\n"), .. body, .. "\r\n0\r\n\r\n"u8]);

    public void Dispose()
    {
        _stop.Cancel();
        _stop.Dispose();
        _listener.Dispose();
    }

    private async Task ServeAsync(byte[][] answers, CancellationToken stop)
    {
        foreach (var answer in answers)
        {
            using var client = await _listener.AcceptTcpClientAsync(stop);
            try
            {
                Stream stream = client.GetStream();
                if (Certificate is not null)
                {
                    await ((SslStream)(stream = new SslStream(stream))).AuthenticateAsServerAsync(Certificate);
                }

                var (reader, request) = (new StreamReader(stream), "");
                while (await reader.ReadLineAsync(stop) is { Length: > 0 } line)
                {
                    request += $"{line}\n";
                }

                _requests.Enqueue(request);
                await stream.WriteAsync(answer, stop);
                await Task.Delay(Stalls ? Timeout.Infinite : 0, stop);
            }
            catch (Exception error) when (error is IOException or AuthenticationException)
            {
                // The client hangs up on an answer that it does not want.
            }
        }

        _listener.Stop();
    }
}
