namespace UavAgent.Benchmarks;

/// <summary>Every class that implements this can be picked by name on the command line.</summary>
internal interface IBenchmark
{
    string Name { get; }

    string Summary { get; }

    /// <summary>Prints each figure beside its reference and its target.</summary>
    Task RunAsync(TextWriter output);
}
