using System.Net;
using System.Net.Http.Headers;

namespace UavAgent.Origin;

/// <summary>
/// Answers requests from an origin folder as a static web server would, so that a folder and a URL are fetched by the same code.
/// Only the catalog and bodies have paths.
/// </summary>
internal sealed class FolderHandler(string folder) : HttpMessageHandler
{
    public static Uri Root { get; } = new("http://folder.invalid/");

    protected override Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken)
    {
        // A stick that was pulled out is a link that is down, not a library without the item.
        if (!Directory.Exists(folder))
        {
            throw new HttpRequestException("There is no such folder.");
        }

        var name = request.RequestUri!.AbsolutePath[1..];
        var path = Path.Combine(folder, name);
        return Task.FromResult(
            (name == OriginLayout.Catalog || OriginLayout.IsBody(name, out _)) && FileFacts.Of(path) is { IsRegular: true } facts
                ? Answer(request.Headers, path, facts)
                : new HttpResponseMessage(HttpStatusCode.NotFound));
    }

    private static HttpResponseMessage Answer(HttpRequestHeaders request, string path, FileFacts facts)
    {
        var tag = new EntityTagHeaderValue($"\"{facts.Fingerprint}\"");
        if (request.IfNoneMatch.Contains(tag))
        {
            return new HttpResponseMessage(HttpStatusCode.NotModified) { Headers = { ETag = tag } };
        }

        var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
        var response = new HttpResponseMessage { Headers = { ETag = tag }, Content = new StreamContent(file) };
        if (request.Range?.Ranges.ToArray() is [{ From: { } from } range])
        {
            if (from >= file.Length)
            {
                response.Dispose();
                return new HttpResponseMessage(HttpStatusCode.RequestedRangeNotSatisfiable);
            }

            var to = Math.Min(range.To ?? long.MaxValue, file.Length - 1);
            file.Position = from;
            response.StatusCode = HttpStatusCode.PartialContent;
            response.Content = new StreamContent(file)
            {
                Headers = { ContentRange = new ContentRangeHeaderValue(from, to, file.Length), ContentLength = to - from + 1 },
            };
        }

        return response;
    }
}
