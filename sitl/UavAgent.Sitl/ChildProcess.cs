using System.ComponentModel;
using System.Diagnostics;
using UavAgent.Core;

namespace UavAgent.Sitl;

/// <summary>A process whose output goes to a log file. It is killed on disposal.</summary>
internal sealed class ChildProcess : IDisposable
{
    private const int TailLines = 30;
    private const long MaxLogBytes = 64 << 20;

    private readonly Process _process;
    private readonly StreamWriter _log;
    private readonly Queue<string> _tail = new();
    private readonly Thread[] _readers;

    /// <exception cref="RunFailedException">The program cannot be started.</exception>
    public ChildProcess(ProcessStartInfo start, string logPath)
    {
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        _log = new StreamWriter(logPath, append: true) { AutoFlush = true };
        try
        {
            _process = Process.Start(start)!;
        }
        catch (Win32Exception error)
        {
            _log.Dispose();
            throw new RunFailedException(
                $"Cannot start {start.FileName}: {new Win32Exception(error.NativeErrorCode).Message}.", error);
        }

        _readers = [Follow(_process.StandardOutput), Follow(_process.StandardError)];
    }

    public bool HasExited => _process.HasExited;

    public int ExitCode => _process.ExitCode;

    public Task WaitForExitAsync(CancellationToken cancellation) => _process.WaitForExitAsync(cancellation);

    public void CloseInput() => _process.StandardInput.Close();

    /// <summary>How a process that has exited ended, and the last of its output.</summary>
    public string Obituary()
    {
        JoinReaders();
        lock (_tail)
        {
            var log = _tail.Count == 0 ? "It wrote nothing." : $"Its log ends:\n  {string.Join("\n  ", _tail)}";
            return $"exited with status {ExitCode}. {log}";
        }
    }

    public void Dispose()
    {
        _process.Kill(entireProcessTree: false);
        _process.WaitForExit();
        JoinReaders();
        _process.Dispose();
        lock (_tail)
        {
            _log.Dispose();
        }
    }

    // Limited, because a grandchild may hold the pipes open.
    private void JoinReaders() => Array.ForEach(_readers, reader => reader.Join(TimeSpan.FromSeconds(2)));

    // A thread of its own: reading a pipe blocks, and a fleet's worth of them would starve the pool.
    private Thread Follow(StreamReader output)
    {
        var thread = new Thread(() =>
        {
            while (output.ReadLine() is { } line)
            {
                Record(line);
            }
        });
        thread.IsBackground = true;
        thread.Start();
        return thread;
    }

    private void Record(string line)
    {
        lock (_tail)
        {
            _tail.Enqueue(line);
            if (_tail.Count > TailLines)
            {
                _tail.Dequeue();
            }

            try
            {
                if (_log.BaseStream.Position < MaxLogBytes)
                {
                    _log.WriteLine(line);
                }
            }
            catch (Exception error) when (error is IOException or ObjectDisposedException)
            {
                // A full disk must not block the child on its output. The tail is still kept.
            }
        }
    }
}
