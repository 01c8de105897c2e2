using System.Diagnostics;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using UavAgent.Core;
using UavAgent.Core.Fleet;
using UavAgent.Peering.Security;

namespace UavAgent.Peering.Tests.Security;

public sealed class CredentialsTests : IDisposable
{
    private readonly FleetAuthority _fleet = FleetAuthority.Create();
    private readonly TempFolder _folder = new();
    private readonly IssuedCertificate _issued;

    public CredentialsTests()
    {
        _issued = _fleet.Issue("north_1", NodeRole.Anchor);
        _folder.Write("ca.crt", _fleet.CertificatePem);
        _folder.Write("node.crt", _issued.CertificatePem);
        _folder.Write("node.key", _issued.KeyPem);
    }

    [Fact]
    public void Load_IssuedFiles_GivesNameRoleAndSerial()
    {
        var node = Load();

        Assert.Equal(("north_1", NodeRole.Anchor, _issued.Serial), (node.Name, node.Role, node.Serial));
        Assert.Matches("^[0-9A-F]{32}$", node.Serial);
    }

    [Theory]
    [InlineData(1970)]
    [InlineData(2200)]
    public void Issue_ClockInAnyYear_IsValidEvenWhereDatesAreChecked(int year)
    {
        var node = Load();
        using var chain = new X509Chain { ChainPolicy = node.ChainPolicy() };
        chain.ChainPolicy.VerificationFlags = X509VerificationFlags.NoFlag;
        chain.ChainPolicy.VerificationTimeIgnored = false;
        chain.ChainPolicy.VerificationTime = new DateTime(year, 1, 1, 0, 0, 0, DateTimeKind.Utc);

        Assert.True(chain.Build(node.Certificate));
    }

    [Fact]
    public async Task Issue_CheckedStrictlyByOpenSslIn1970_IsValid()
    {
        string[] arguments = ["verify", "-x509_strict", "-attime", "1", "-CAfile", _folder["ca.crt"], _folder["node.crt"]];
        using var openssl = Process.Start(
            new ProcessStartInfo(Needs.Program("openssl"), arguments) { RedirectStandardOutput = true });

        Assert.EndsWith(": OK\n", await openssl.StandardOutput.ReadToEndAsync());
    }

    [Fact]
    public void Identify_CertificateThatIsNotValidYet_IsAccepted()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using var authority = X509Certificate2.CreateFromPem(_fleet.CertificatePem, _fleet.KeyPem);
        using var future = new CertificateRequest("CN=late, OU=ferry", key, HashAlgorithmName.SHA256)
            .Create(authority, DateTimeOffset.UtcNow.AddYears(50), DateTimeOffset.UtcNow.AddYears(51), [1]);

        Assert.Equal(new NodeIdentity("late", NodeRole.Ferry, "01"), Load().Identify(future));
    }

    [Fact]
    public void Identify_CertificateSignedByANode_IsRefused()
    {
        var node = Load();
        using ECDsa key = ECDsa.Create(ECCurve.NamedCurves.nistP256), nodeKey = node.Certificate.GetECDsaPrivateKey();
        using var authority = X509Certificate2.CreateFromPem(_fleet.CertificatePem);
        var signer = X509SignatureGenerator.CreateForECDsa(nodeKey);
        foreach (var issuer in new[] { node.Certificate.SubjectName, authority.SubjectName })
        {
            using var forged = new CertificateRequest("CN=south, OU=anchor", key, HashAlgorithmName.SHA256)
                .Create(issuer, signer, DateTimeOffset.UnixEpoch, DateTimeOffset.UtcNow.AddYears(1), [1]);

            Assert.Throws<RefusedException>(() => node.Identify(forged));
        }
    }

    [Fact]
    public void Load_SavedAuthority_IssuesNodesThatTheFleetAccepts()
    {
        using var loaded = FleetAuthority.Load(_fleet.CertificatePem, _fleet.KeyPem);

        Assert.Equal("added", Load().Identify(loaded.CredentialsFor("added", NodeRole.Ferry).Certificate).Name);
        Assert.Equal(_fleet.KeyPem, loaded.KeyPem);
    }

    [Fact]
    public void Load_NotAnAuthorityAndItsKey_IsBadInput()
    {
        Assert.Throws<BadInputException>(() => FleetAuthority.Load(_fleet.CertificatePem, _issued.KeyPem));
        Assert.Throws<BadInputException>(() => FleetAuthority.Load(_issued.CertificatePem, _issued.KeyPem));
        Assert.Throws<BadInputException>(() => FleetAuthority.Load("", ""));
    }

    [Theory]
    [InlineData("")]
    [InlineData("a, OU=anchor")]
    [InlineData("a/#")]
    public void Issue_NameThatIsNotPlain_IsBadInput(string name) =>
        Assert.Throws<BadInputException>(() => _fleet.Issue(name, NodeRole.Ferry));

    [Fact]
    public void Load_FilesMissing_NamesEach()
    {
        var failure = Assert.Throws<BadInputException>(() => Load("no.crt", "node.crt", "nowhere/no.key"));

        Assert.Collection(
            failure.Problems,
            problem => Assert.StartsWith($"{_folder["no.crt"]} does not exist", problem),
            problem => Assert.StartsWith($"{_folder["nowhere/no.key"]} does not exist", problem));
    }

    [Theory]
    [InlineData("node.key", "node.crt", "node.key", "node.key holds no PEM certificate")]
    [InlineData("node.crt", "node.crt", "node.key", "node.crt is not the certificate of a CA")]
    [InlineData("ca.crt", "ca.crt", "node.key", "ca.crt is not the certificate of an anchor or a ferry")]
    [InlineData("other.crt", "node.crt", "node.key", "node.crt is from another fleet")]
    [InlineData("ca.crt", "node.crt", "other.key", "other.key is not the unencrypted PEM private key of anchor north_1")]
    [InlineData("ca.crt", "node.crt", "node.crt", "node.crt is not the unencrypted PEM private key")]
    public void Load_WrongFile_NamesItAndQuotesNoKey(string ca, string certificate, string key, string expected)
    {
        using var other = FleetAuthority.Create();
        _folder.Write("other.crt", other.CertificatePem);
        _folder.Write("other.key", other.KeyPem);

        var failure = Assert.Throws<BadInputException>(() => Load(ca, certificate, key));

        Assert.Contains(expected, failure.Message);
        Assert.DoesNotContain(_issued.KeyPem.Split('\n')[1], failure.ToString());
    }

    public void Dispose()
    {
        _fleet.Dispose();
        _folder.Dispose();
    }

    private NodeCredentials Load(string ca = "ca.crt", string certificate = "node.crt", string key = "node.key") =>
        NodeCredentials.Load(_folder[ca], _folder[certificate], _folder[key]);
}
