using UavAgent.Simulation.Metrics;

namespace UavAgent.Simulation.Tests.Metrics;

public sealed class SequencesTests
{
    [Theory]
    [InlineData("DWAYNE", "DUANE", 0.840)]
    [InlineData("DIXON", "DICKSONX", 0.813)]
    [InlineData("CRATE", "TRACE", 0.733)]
    [InlineData("ABCDEF", "ABCEDF", 0.961)]
    [InlineData("ABC", "ABC", 1)]
    [InlineData("ABC", "XYZ", 0)]
    [InlineData("", "ABC", 0)]
    public void JaroWinkler_TextbookPairs_GiveTheirKnownSimilarity(string one, string other, double similarity) =>
        Assert.Equal(similarity, Sequences.JaroWinkler(Items(one), Items(other)), 0.0005);

    [Theory]
    [InlineData("ABCDEF", "ABCDEF", 12)]
    [InlineData("ABCDEF", "ABXDEF", 10 - 1)]
    [InlineData("ABCDEF", "ABDEF", 10 - 1)]
    [InlineData("ABCDEF", "XYZABC", 6)]
    [InlineData("ABCDEF", "FEDCBA", 2)]
    [InlineData("ABCDEF", "UVWXYZ", 0)]
    public void SmithWatermanDistance_AlignmentsScoredByHand_IsWhatTheyLackOfTwelve(string one, string other, int score) =>
        Assert.Equal(1 - (score / 12.0), Sequences.SmithWatermanDistance(Items(one), Items(other)), 1e-9);

    private static int[] Items(string letters) => [.. letters.Select(letter => (int)letter)];
}
