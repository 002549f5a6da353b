using SpatialEpi;

var scenario = ScenarioFile.Read(args[0]);
foreach (var beta in new[] { 0.46, 0.57 })
{
    var result = scenario.WithParameter("beta", beta).Run();
    var recovered = result.Curve("R");
    Console.WriteLine($"beta {beta}: peak of {result.PeakInfected:F0} on day {result.PeakTime:F1}, {recovered[^1]:F0} recovered");
}
