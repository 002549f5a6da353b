using System.Diagnostics;
using System.Reflection;

namespace SpatialEpi.Tests.Project;

public sealed class StructureTests
{
    [Theory]
    [InlineData("SpatialEpi.Core", "")]
    [InlineData("SpatialEpi.IO", "Core")]
    [InlineData("SpatialEpi.Rendering", "Core")]
    [InlineData("SpatialEpi.Operations", "Core IO Rendering")]
    [InlineData("SpatialEpi.Studio", "Core IO Operations Rendering")]
    public void References_run_towards_the_core(string project, string allowed)
    {
        var references = Assembly.Load(project).GetReferencedAssemblies().Select(reference => reference.Name!).ToList();
        Assert.Subset(
            allowed.Split(' ').Select(name => $"SpatialEpi.{name}").ToHashSet(),
            references.Where(name => name.StartsWith("SpatialEpi", StringComparison.OrdinalIgnoreCase)).ToHashSet());
        Assert.DoesNotContain("System.Console", references);
    }

    [Fact]
    public void The_library_example_is_the_one_in_the_manual_and_runs()
    {
        var program = File.ReadAllText(Repository.PathOf("tests/SpatialEpi.LibraryExample/Program.cs"));
        Assert.Contains(program, File.ReadAllText(Repository.PathOf("docs/library.md")), StringComparison.Ordinal);

        var example = Path.Combine(AppContext.BaseDirectory, "SpatialEpi.LibraryExample" + Path.GetExtension(Repository.Command));
        using var process = Process.Start(
            new ProcessStartInfo(example, [Repository.PathOf("scenarios/mexico-city.toml")]) { RedirectStandardOutput = true })!;
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();

        // This city mixes so fast that its final size is the well-mixed one: 69.6% of 9.21 million.
        Assert.Matches(@"beta 0\.57: .* 641\d{4} recovered", output);
    }
}
