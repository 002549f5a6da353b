using SpatialEpi.Stochastic;

namespace SpatialEpi.Tests;

public sealed class EstimateTests
{
    [Fact]
    public void NoSuccessInAHundredStillLeavesRoom() => Assert.Equal(3.8415 / 103.8415, Estimate.OfShare(0, 100).High, 5);

    [Theory]
    [InlineData(8, 8)]
    [InlineData(8, 20)]
    public void IntervalsOfADifferenceHoldTheTruthAbout95TimesInAHundred(int first, int second)
    {
        var dice = new Dice(1, 1);
        double[] Sample(int count, double mean) => [.. Enumerable.Range(0, count).Select(_ => dice.Poisson(mean))];

        var intervals = Enumerable.Range(0, 1000).Select(_ => Estimate.OfDifference(Sample(first, 130), Sample(second, 100)));
        Assert.InRange(intervals.Count(interval => interval.Low < 30 && interval.High > 30), 930, 980);
    }

    [Fact]
    public void BandsAreQuantilesOfTheRunsThatHaveAValue()
    {
        var bands = new Bands([0, 1], ["infected"]);
        foreach (var run in Enumerable.Range(0, 41).Reverse())
        {
            bands.Add([run, run < 2 ? run : double.NaN]);
        }

        Assert.Equal([1, 10, 20, 30, 39], bands.Quantiles(0).Select(curve => curve[0]));
        Assert.Equal(Bands.Levels, bands.Quantiles(0).Select(curve => curve[1]));
    }
}
