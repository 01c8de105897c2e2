using System.Security.Cryptography;
using System.Text;
using UavAgent.Core;
using UavAgent.Core.Library;

namespace UavAgent.Origin.Tests;

public sealed class CatalogDocumentTests
{
    private const string Hash = "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855";
    private const string Item = $$"""{"id":"a","sha256":"{{Hash}}","bytes":0,"type":"text/plain","tad":1,"later":{"x":[1]} }""";
    private const string Minimal = $$"""{"format":1,"version":7,"revoked":["0A"],"later":[],"items":[{{Item}}]}""";

    [Fact]
    public void Parse_WhatWasWritten_IsTheSameCatalogWithItsStamp()
    {
        using var key = CatalogKey.Create();
        var written = Samples.Catalog(version: CatalogRules.MaxVersion);
        var document = CatalogDocument.Write(written, key);

        var catalog = CatalogDocument.Parse(document, key);

        Assert.Equal(written.Items, catalog.Items);
        Assert.Equal(written.Revoked, catalog.Revoked);
        Assert.Equal(written.Published, catalog.Published);
        Assert.Equal(new CatalogStamp(CatalogRules.MaxVersion, ContentHash.Of(document), document.Length), catalog.Stamp);
        Assert.Equal(catalog.Stamp, CatalogDocument.Parse(document, trustedKey: null).Stamp);
        Assert.Equal(CatalogRules.MaxVersion, CatalogDocument.VersionOf(document.AsSpan(0, CatalogDocument.HeadBytes)));
        Assert.Same(catalog[0].Category, catalog[1].Category);
    }

    [Fact]
    public void Parse_MembersOfALaterRelease_AreSkipped() =>
        Assert.Equal("a", CatalogDocument.Parse(Encoding.UTF8.GetBytes(Minimal), null).Items.Single().Title);

    [Theory]
    [InlineData("\"format\":1", "\"format\":2", "Update uav-agent")]
    [InlineData("\"version\":7", "\"version\":0", "not a catalog")]
    [InlineData("\"version\":7", "\"version\":9223372036854775807", "not a catalog")]
    [InlineData("\"items\"", "\"things\"", "not a catalog")]
    [InlineData("\"a\"", "\"../a\"", "relative path")]
    [InlineData("\"a\"", "\"/a\"", "relative path")]
    [InlineData("\"a\"", "\"\"", "relative path")]
    [InlineData("\"a\"", "\"\\ud800\"", "malformed")]
    [InlineData("\"bytes\":0", "\"bytes\":-1", "size")]
    [InlineData("\"bytes\":0,", "", "lacks")]
    [InlineData("\"tad\":1", "\"tad\":1e999", "malformed")]
    [InlineData("text/plain", "text/plain\\r\\nSet-Cookie: a=b", "media type")]
    [InlineData("text/plain", "text/plain\\n", "media type")]
    [InlineData("0A", "zz", "hex")]
    [InlineData(Hash, "e3b0", "malformed")]
    [InlineData(Item, $"{Item},{Item}", "twice")]
    [InlineData("}]}", "}]", "cut short")]
    [InlineData("}]}", "}]}{}", "malformed")]
    public void Parse_Malformed_NamesTheCause(string good, string bad, string cause)
    {
        var document = Encoding.UTF8.GetBytes(Minimal.Replace(good, bad));

        Assert.Contains(cause, Assert.Throws<InvalidDataException>(() => CatalogDocument.Parse(document, null)).Message);
    }

    [Fact]
    public void Parse_UnsignedOrAnotherFleets_IsRefusedWhenAKeyIsTrusted()
    {
        using ECDsa ours = CatalogKey.Create(), theirs = CatalogKey.Create();

        Assert.Contains("not signed", Refusal(CatalogDocument.Write(Samples.Catalog(1)), ours));
        Assert.Contains("another fleet", Refusal(CatalogDocument.Write(Samples.Catalog(1), theirs), ours));
    }

    [Fact]
    public void Parse_AnyByteOfASignedCatalogChanged_IsRefused()
    {
        using var key = CatalogKey.Create();
        var document = CatalogDocument.Write(Samples.Catalog(1), key);

        for (var at = 0; at < document.Length; at++)
        {
            document[at] ^= 1;
            Refusal(document, key);
            document[at] ^= 1;
        }

        Refusal([.. document, (byte)' '], key);
    }

    [Fact]
    public void Parse_SeededDamage_IsRefusedOrGivesACatalogThatCanBeWrittenAgain()
    {
        var original = CatalogDocument.Write(Samples.Catalog(1));
        var accepted = 0;
        for (var seed = 0; seed < 20_000; seed++)
        {
            var document = Damage(original, new Random(seed));
            var allocated = GC.GetAllocatedBytesForCurrentThread();
            Catalog catalog = null;
            var error = Record.Exception(() => catalog = CatalogDocument.Parse(document, null));

            Assert.True(error is null or InvalidDataException, $"Seed {seed}: {error}");
            Assert.True(GC.GetAllocatedBytesForCurrentThread() - allocated < 1 << 20, $"Seed {seed} allocated too much.");
            if (catalog is not null)
            {
                Assert.Equal(catalog.Items, CatalogDocument.Parse(CatalogDocument.Write(catalog), null).Items);
                accepted++;
            }
        }

        Assert.InRange(accepted, 100, 19_000);
    }

    [Fact]
    public void LoadKey_EachKindOfFile_LoadsOnlyWhatFits()
    {
        using var folder = new TempFolder();
        using ECDsa key = CatalogKey.Create(), other = ECDsa.Create(ECCurve.NamedCurves.nistP384);
        using var signer = CatalogKey.LoadPrivate(folder.Write("private.pem", key.ExportECPrivateKeyPem()));
        using var verifier = CatalogKey.LoadPublic(folder.Write("public.pem", key.ExportSubjectPublicKeyInfoPem()));

        Assert.True(CatalogDocument.IsSignedBy(CatalogDocument.Write(Samples.Catalog(1), signer), verifier));
        Assert.All(
            [folder["public.pem"], folder.Write("p384.pem", other.ExportPkcs8PrivateKeyPem()), folder.Write("text", "hello")],
            path => Assert.Contains(
                "P-256 private key", Assert.Throws<BadInputException>(() => CatalogKey.LoadPrivate(path)).Message));
    }

    private static string Refusal(byte[] document, ECDsa key) =>
        Assert.Throws<InvalidDataException>(() => CatalogDocument.Parse(document, key)).Message;

    private static byte[] Damage(byte[] document, Random random)
    {
        string[] tokens =
            ["null", "[", "{", "}", "]", "\"", ",", "-1", "1e400", "\\u0000", "\\udc00", "true", "99999999999999999999"];
        for (var edits = random.Next(1, 4); edits > 0; edits--)
        {
            int at = random.Next(document.Length), from = random.Next(document.Length);
            byte[] inserted = random.Next(4) switch
            {
                0 => [(byte)random.Next(256)],
                1 => Encoding.ASCII.GetBytes(tokens[random.Next(tokens.Length)]),
                2 => document[from..random.Next(from, document.Length)],
                _ => [],
            };
            document = [.. document[..at], .. inserted, .. document[Math.Min(at + random.Next(6), document.Length)..]];
        }

        return document;
    }
}
