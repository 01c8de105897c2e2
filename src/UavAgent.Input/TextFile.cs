using System.Buffers;
using System.Text;
using System.Text.Unicode;
using UavAgent.Core;

namespace UavAgent.Input;

/// <summary>
/// Opens a text file in whichever encoding an editor or spreadsheet saved it. A byte-order mark decides; without one, zero
/// bytes mean UTF-16, and a file that is not valid UTF-8 throughout is Windows-1252.
/// </summary>
internal static class TextFile
{
    private const int BlockBytes = 64 << 10;
    private const int MaxPipedBytes = 512 << 20;
    private const int LongestWesternRun = 3;

    /// <exception cref="BadInputException">The file is missing, unreadable or not text.</exception>
    public static StreamReader Open(string path)
    {
        Stream? stream = null;
        try
        {
            stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
            stream = stream.CanSeek ? stream : Buffered(stream, path);
            return new StreamReader(stream, Detect(stream, path), detectEncodingFromByteOrderMarks: false, BlockBytes);
        }
        catch (Exception error)
        {
            stream?.Dispose();
            throw error switch
            {
                FileNotFoundException or DirectoryNotFoundException => new BadInputException($"{path}: there is no such file."),
                UnauthorizedAccessException when Directory.Exists(path) =>
                    new BadInputException($"{path}: this is a folder, not a file."),
                UnauthorizedAccessException or IOException => new BadInputException($"{path}: cannot be read. {error.Message}"),
                ArgumentException => new BadInputException($"\"{path}\" is not a file name."),
                _ => error,
            };
        }
    }

    /// <exception cref="BadInputException">The file is missing, unreadable, not text or longer than the limit.</exception>
    public static string ReadAll(string path, int maxBytes = 16 << 20)
    {
        using var reader = Open(path);
        return reader.BaseStream.Length <= maxBytes
            ? reader.ReadToEnd()
            : throw new BadInputException($"{path}: the file is larger than {ByteSize.Format(maxBytes)}. Is it the right one?");
    }

    // Detection reads the text twice, which a pipe does not allow.
    private static MemoryStream Buffered(Stream pipe, string path)
    {
        using (pipe)
        {
            var copy = new MemoryStream();
            var block = new byte[BlockBytes];
            for (int read; (read = pipe.Read(block)) > 0;)
            {
                copy.Write(block, 0, read);
                if (copy.Length > MaxPipedBytes)
                {
                    throw new BadInputException($"{path}: too much for a pipe. Save it to a file first.");
                }
            }

            copy.Position = 0;
            return copy;
        }
    }

    private static Encoding Detect(Stream stream, string path)
    {
        var block = new byte[BlockBytes];
        ReadOnlySpan<byte> start = block.AsSpan(0, stream.ReadAtLeast(block, 1024, throwOnEndOfStream: false));
        var encoding = start switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0xFF, 0xFE, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
            [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..] =>
                throw new BadInputException($"{path}: this is a workbook or an archive, not text. Save it as CSV UTF-8."),
            [0x1F, 0x8B, ..] => throw new BadInputException($"{path}: the file is compressed. Unpack it first."),
            _ => Utf16(start, path) ?? (IsUtf8(stream, block) ? Encoding.UTF8 : Windows1252(stream, path)),
        };
        stream.Position = 0;
        return encoding;
    }

    private static Encoding? Utf16(ReadOnlySpan<byte> start, string path)
    {
        Span<int> zeros = [0, 0];
        for (var at = 0; at < start.Length; at++)
        {
            zeros[at & 1] += start[at] == 0 ? 1 : 0;
        }

        return zeros[0] + zeros[1] <= start.Length / 16 ? null
            : zeros[1] > 4 * zeros[0] ? Encoding.Unicode
            : zeros[0] > 4 * zeros[1] ? Encoding.BigEndianUnicode
            : throw new BadInputException($"{path}: this is not a text file. Save it as UTF-8.");
    }

    // Any bytes decode as Windows-1252, so look for what Western text does not contain: a run of accented letters, or
    // a byte that is unassigned or starts Shift JIS kana, is another code page; a UTF-8 letter or mark is a file pasted in.
    private static Encoding Windows1252(Stream stream, string path)
    {
        stream.Position = 0;
        var block = new byte[BlockBytes];
        var (line, run, recent) = (1, 0, 0);
        for (int read; (read = stream.Read(block)) > 0;)
        {
            foreach (var next in block.AsSpan(0, read))
            {
                line += next == '\n' ? 1 : 0;
                run = next >= 0xC0 || (run > 0 && next > 0xA0) ? run + 1 : 0;
                recent = ((recent << 8) | next) & 0xFFFFFF;
                if (run > LongestWesternRun
                    || next is 0x81 or 0x82 or 0x83 or 0x8D or 0x8F or 0x90 or 0x9D
                    || recent == 0xEFBBBF
                    || (recent & 0xFFC0) == 0xC380)
                {
                    throw new BadInputException($"{path} line {line}: the file mixes encodings, "
                        + "or is in neither UTF-8 nor Windows-1252. Save it as UTF-8.");
                }
            }
        }

        return CodePagesEncodingProvider.Instance.GetEncoding(1252)!;
    }

    private static bool IsUtf8(Stream stream, byte[] block)
    {
        stream.Position = 0;
        var decoded = new char[block.Length];
        var kept = 0;
        for (int read; (read = stream.Read(block.AsSpan(kept))) > 0;)
        {
            var bytes = block.AsSpan(0, kept + read);
            var status = Utf8.ToUtf16(bytes, decoded, out var used, out _, replaceInvalidSequences: false, isFinalBlock: false);
            if (status == OperationStatus.InvalidData)
            {
                return false;
            }

            kept = bytes.Length - used;
            bytes[used..].CopyTo(block);
        }

        return kept == 0;
    }
}
