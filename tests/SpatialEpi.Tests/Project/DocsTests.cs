using System.Diagnostics;
using System.Text.RegularExpressions;

namespace SpatialEpi.Tests.Project;

/// <summary>
/// Runs every command in the manual's sh blocks, page by page, in a folder that holds copies of the maps and scenarios.
/// A block that follows a line ending in `name.ext`: is saved under that name first.
/// </summary>
public sealed partial class DocsTests
{
    public static TheoryData<string> Pages => [.. AllPages.Where(page => Read(page).Contains("```sh", StringComparison.Ordinal))];

    private static IEnumerable<string> AllPages =>
        Directory.GetFiles(Repository.PathOf("docs"), "*.md").Select(path => $"docs/{Path.GetFileName(path)}").Append("README.md");

    [Theory]
    [MemberData(nameof(Pages))]
    public void Every_command_on_the_page_succeeds(string page)
    {
        using var scratch = new Scratch();
        foreach (var file in new[] { "maps", "scenarios" }.SelectMany(folder => Directory.GetFiles(Repository.PathOf(folder), "*", SearchOption.AllDirectories)))
        {
            scratch.Write(Path.GetRelativePath(Repository.Root, file), File.ReadAllBytes(file));
        }

        foreach (var block in Blocks().Matches(Read(page)).Select(match => match.Groups))
        {
            if (block["name"].Success && block["language"].Value is not ("sh" or "csharp"))
            {
                scratch.Write(block["name"].Value, block["body"].Value);
            }

            foreach (var line in block["language"].Value == "sh" ? block["body"].Value.Replace("\\\n", " ").Split('\n') : [])
            {
                Execute(Words(line), scratch.Folder);
            }
        }
    }

    [Fact]
    public void Every_link_leads_to_a_file_and_every_page_is_listed()
    {
        foreach (var page in AllPages)
        {
            Assert.All(
                Links().Matches(Read(page)).Select(link => Path.Combine(Repository.Root, Path.GetDirectoryName(page)!, link.Groups[1].Value)),
                target => Assert.True(Path.Exists(target), $"{page} links to {target}"));
            Assert.True(page == "README.md" || Read("README.md").Contains($"({page})", StringComparison.Ordinal), $"The README leaves out {page}");
        }
    }

    /// <summary>Splits a command line as a shell does: quotes group, and # starts a comment.</summary>
    internal static string[] Words(string line) =>
        [.. Word().Matches(line).TakeWhile(word => word.Value[0] != '#').Select(word => Quoted().Replace(word.Value, "$1$2"))];

    private static string Read(string page) => File.ReadAllText(Repository.PathOf(page));

    // From the checkout, "dotnet run ... --" stands for the command. Building and testing are what ran this test.
    private static void Execute(string[] words, string folder)
    {
        words = words is ["dotnet", "run", ..] ? ["spatialepi", .. words[(Array.IndexOf(words, "--") + 1)..]] : words;
        if (words is [] or ["dotnet", ..])
        {
            return;
        }

        Assert.Equal("spatialepi", words[0]);
        using var process = Process.Start(new ProcessStartInfo(Repository.Command, words[1..])
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
        process.BeginOutputReadLine();
        var error = process.StandardError.ReadToEnd();
        process.WaitForExit();
        Assert.True(process.ExitCode == 0, $"{string.Join(' ', words)} gave exit code {process.ExitCode}: {error}");
    }

    [GeneratedRegex(@"(`(?<name>[\w./-]+\.\w+)`:\n\n)?^```(?<language>\w*)\n(?<body>.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Blocks();

    [GeneratedRegex(@"\]\((?!https?:|#)([^)#]+)[^)]*\)")]
    private static partial Regex Links();

    [GeneratedRegex("""("[^"]*"|'[^']*'|[^\s"'])+""")]
    private static partial Regex Word();

    [GeneratedRegex("\"([^\"]*)\"|'([^']*)'")]
    private static partial Regex Quoted();
}
