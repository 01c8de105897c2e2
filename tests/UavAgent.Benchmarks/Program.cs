using System.Runtime.InteropServices;
using UavAgent.Benchmarks;

var known = typeof(IBenchmark).Assembly.GetTypes()
    .Where(type => type.IsClass && type.IsAssignableTo(typeof(IBenchmark)))
    .Select(type => (IBenchmark)Activator.CreateInstance(type))
    .OrderBy(benchmark => benchmark.Name, StringComparer.Ordinal)
    .ToList();

var chosen = args is ["all"] ? known : [.. args.Select(name => known.Find(benchmark => benchmark.Name == name))];
if (chosen.Count == 0 || chosen.Contains(null))
{
    Console.Error.WriteLine("Usage: dotnet run -c Release --project tests/UavAgent.Benchmarks -- all | NAME...");
    known.ForEach(benchmark => Console.Error.WriteLine($"  {benchmark.Name,-12}{benchmark.Summary}"));
    return 2;
}

Console.WriteLine(
    $"{RuntimeInformation.FrameworkDescription}, {RuntimeInformation.RuntimeIdentifier}, {Environment.ProcessorCount} cores");
foreach (var benchmark in chosen)
{
    Console.WriteLine($"\n{benchmark.Name}: {benchmark.Summary}");
    await benchmark.RunAsync(Console.Out);
    if (File.Exists("/proc/loadavg"))
    {
        Console.WriteLine($"Load average over the last minute: {File.ReadAllText("/proc/loadavg").Split(' ')[0]}");
    }
}

return 0;
