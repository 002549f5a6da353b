using System.Diagnostics;

namespace SpatialEpi.Tests.IO.Maps;

/// <summary>Runs GDAL's tools, and skips the test where they are not installed.</summary>
internal static class Gdal
{
    /// <returns>The lines that the tool prints.</returns>
    public static string[] Run(string tool, params string[] arguments)
    {
        var folders = Environment.GetEnvironmentVariable("PATH")!.Split(Path.PathSeparator);
        Skip.IfNot(folders.Any(folder => File.Exists(Path.Combine(folder, tool))), "GDAL is not installed.");
        using var gdal = Process.Start(new ProcessStartInfo(tool, arguments) { RedirectStandardOutput = true })!;
        var output = gdal.StandardOutput.ReadToEnd();
        gdal.WaitForExit();
        Assert.Equal(0, gdal.ExitCode);
        return output.Split('\n', StringSplitOptions.RemoveEmptyEntries);
    }
}
