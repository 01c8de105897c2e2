using System.Net;
using System.Security.Cryptography;
using System.Text;
using UavAgent.Core;
using UavAgent.Input;

namespace UavAgent.Web.Admin;

/// <summary>
/// The secret that opens the admin port. It has no accessor, so it cannot be logged, and is compared in fixed time.
/// </summary>
internal sealed class AdminToken(string secret)
{
    private const int ShortestSecret = 16;
    private const string HowToMake = "Make one with `openssl rand -hex 16`.";

    private readonly byte[] _hash = SHA256.HashData(Encoding.UTF8.GetBytes(secret));

    /// <summary>Reads <c>adminToken</c> or <c>adminTokenFile</c>. No message quotes the secret.</summary>
    /// <param name="admin">Null for the default, which is on loopback.</param>
    public static AdminToken? Read(SettingsSection root, IPEndPoint? admin)
    {
        var (secret, file) = (root.Text("adminToken"), root.Path("adminTokenFile"));
        var key = secret is null ? "adminTokenFile" : "adminToken";
        try
        {
            secret = (secret ?? (file is null ? null : TextFile.ReadAll(file)))?.Trim();
        }
        catch (BadInputException error)
        {
            root.Reject(key, string.Join(' ', error.Problems));
            return null;
        }

        if (secret is null && admin is not null && !IPAddress.IsLoopback(admin.Address))
        {
            root.Reject("admin", $"{admin} is open to other machines, so it needs a token. Set UAV_AGENT_ADMIN_TOKEN, or "
                + $"name a file in adminTokenFile. {HowToMake} Or listen on 127.0.0.1:{admin.Port}, and use an SSH tunnel.");
        }
        else if (secret is not null && (secret.Length < ShortestSecret || !secret.All(c => char.IsBetween(c, '!', '~'))))
        {
            root.Reject(key, $"A token has at least {ShortestSecret} ASCII characters, and no spaces. {HowToMake}");
        }

        return secret is null ? null : new AdminToken(secret);
    }

    /// <summary>For this machine's own commands.</summary>
    public void AddTo(HttpClient client) => client.DefaultRequestHeaders.Authorization = new("Bearer", secret);

    /// <summary>Takes it as a bearer token, from Prometheus, or as the password of any user, from a browser.</summary>
    public bool IsIn(string authorization) => authorization.Split(' ', 2, StringSplitOptions.TrimEntries) switch
    {
        [var scheme, var token] when scheme.Equals("Bearer", StringComparison.OrdinalIgnoreCase) =>
            Matches(Encoding.UTF8.GetBytes(token)),
        [var scheme, var login] when scheme.Equals("Basic", StringComparison.OrdinalIgnoreCase) => Matches(PasswordIn(login)),
        _ => false,
    };

    private static ReadOnlySpan<byte> PasswordIn(string login)
    {
        var bytes = new byte[login.Length];
        return Convert.TryFromBase64String(login, bytes, out var length)
            && bytes.AsSpan().IndexOf((byte)':') is >= 0 and var colon
            ? bytes.AsSpan((colon + 1)..length)
            : [];
    }

    private bool Matches(ReadOnlySpan<byte> offered) => CryptographicOperations.FixedTimeEquals(SHA256.HashData(offered), _hash);
}
