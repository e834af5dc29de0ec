using System.Collections.Frozen;
using System.IO.Compression;
using System.Security.Cryptography;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.StaticFiles;
using Microsoft.Net.Http.Headers;

namespace BeamCluster.Gateway;

/// <summary>One embedded file of the console, ready to send.</summary>
internal sealed class ConsoleFile
{
    private const string Prefix = "console/";

    private static readonly FileExtensionContentTypeProvider Types = new();

    private readonly byte[] plain, gzipped;
    private readonly string mediaType;
    private readonly EntityTagHeaderValue tag;

    private ConsoleFile(string resource)
    {
        using var source = typeof(ConsoleFile).Assembly.GetManifestResourceStream(resource)!;
        source.ReadExactly(plain = new byte[source.Length]);
        using var packed = new MemoryStream();
        using (var packer = new GZipStream(packed, CompressionLevel.Optimal))
            packer.Write(plain);
        gzipped = packed.ToArray();

        var type = Types.TryGetContentType(resource, out var known) ? known : "text/plain";
        mediaType = type.StartsWith("text/", StringComparison.Ordinal) ? $"{type}; charset=utf-8" : type;
        tag = new($"\"{Convert.ToHexStringLower(SHA256.HashData(plain), 0, 12)}\"", isWeak: true);
    }

    /// <summary>Every file, by its path under <c>site</c>.</summary>
    public static FrozenDictionary<string, ConsoleFile> LoadAll() => typeof(ConsoleFile).Assembly.GetManifestResourceNames()
        .Where(resource => resource.StartsWith(Prefix, StringComparison.Ordinal))
        .ToFrozenDictionary(resource => resource[Prefix.Length..].Replace('\\', '/'), resource => new ConsoleFile(resource));

    public Task SendAsync(HttpContext http)
    {
        var gzip = http.Request.GetTypedHeaders().AcceptEncoding.Any(encoding => encoding.Value == "gzip" && encoding.Quality != 0);
        http.Response.Headers.Append(HeaderNames.Vary, HeaderNames.AcceptEncoding);
        if (gzip)
            http.Response.Headers.ContentEncoding = "gzip";
        return TypedResults.Bytes(gzip ? gzipped : plain, mediaType, entityTag: tag).ExecuteAsync(http);
    }
}
