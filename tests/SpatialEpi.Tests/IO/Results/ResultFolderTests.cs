using SpatialEpi.Results;
using SpatialEpi.Text;

namespace SpatialEpi.Tests.IO.Results;

public sealed class ResultFolderTests : IDisposable
{
    private readonly Scratch scratch = new();

    [Fact]
    public void A_rerun_replaces_its_own_files_and_leaves_all_others()
    {
        Commit("run", "first", "totals.csv", "frames/1.png", "edited.txt");
        Commit("plan", "first", "plan.toml");
        scratch.Write("out/notes.txt", "mine");
        scratch.Write("out/edited.txt", "frist");
        Commit("run", "second", "totals.csv");
        Assert.Equal([".spatialepi", "edited.txt", "notes.txt", "plan.toml", "totals.csv"], Listing());
        Assert.Equal("second", Read("totals.csv"));
    }

    [Fact]
    public void A_file_of_the_users_is_never_replaced_and_the_work_is_not_lost()
    {
        scratch.Write("out/totals.csv", "mine");
        Refusal.Says(() => Commit("run", "ours", "totals.csv", "zones.csv"), "totals.csv", "run-1");
        Assert.Equal(["run-1", "totals.csv"], Listing());
        Assert.Equal(("mine", "ours"), (Read("totals.csv"), Read("run-1/totals.csv")));
    }

    [Fact]
    public void Work_that_fails_leaves_everything_as_it_was()
    {
        new ResultFolder(scratch.PathOf("a/b"), "run").Dispose();
        Assert.Empty(Directory.GetFileSystemEntries(scratch.Folder));

        Commit("run", "first", "totals.csv");
        using (var folder = new ResultFolder(scratch.Out, "run"))
        {
            folder.WriteText("totals.csv", "half");
        }

        Assert.Equal("first", Read("totals.csv"));
        Assert.Single(Directory.GetFileSystemEntries(scratch.PathOf("out/.spatialepi")));
    }

    [Fact]
    public void A_manifest_cannot_remove_a_file_outside_its_folder()
    {
        var outside = scratch.Write("mine.txt", "mine");
        Manifest.Write(scratch.PathOf("out/.spatialepi/manifest"), [new("run", Manifest.Checksum(outside), "../mine.txt")]);
        Commit("run", "ours", "totals.csv");
        Assert.True(File.Exists(outside));
    }

    [Fact]
    public void A_folder_that_cannot_be_made_fails_before_the_work()
    {
        var file = scratch.Write("file", "");
        Refusal.Says(() => new ResultFolder(file, "run"), "cannot be the folder");
        Assert.Throws<OutputException>(() => new ResultFolder(Path.Combine(file, "out"), "run"));
    }

    [Fact]
    public void Cells_read_back_as_they_were_and_formulas_stay_text()
    {
        string[] names = ["Álvaro Obregón", "=1+1", "@home", "a, \"b\"", "<b>", "-5"];
        using (var csv = new CsvWriter(File.Create(scratch.PathOf("t.csv")), "zone", "value", "gap"))
        {
            Array.ForEach(names, name => csv.Add(name).Add(0.1 + 0.2).Add(double.NaN).EndRow());
        }

        Assert.StartsWith("zone,value,gap\nÁlvaro Obregón,0.30000000000000004,\n'=1+1,", File.ReadAllText(scratch.PathOf("t.csv")));
        Assert.Equal(names, SpatialEpi.Tables.Table.Read(scratch.PathOf("t.csv")).Rows.Select(row => row[0]));
    }

    public void Dispose() => scratch.Dispose();

    private IReadOnlyList<string> Commit(string command, string text, params string[] names)
    {
        using var folder = new ResultFolder(scratch.Out, command);
        Array.ForEach(names, name => folder.WriteText(name, text));
        folder.Commit();
        return folder.Files;
    }

    private IEnumerable<string?> Listing() =>
        Directory.GetFileSystemEntries(scratch.Out).Select(Path.GetFileName).Order(StringComparer.Ordinal);

    private string Read(string name) => File.ReadAllText(Path.Combine(scratch.Out, name));
}
