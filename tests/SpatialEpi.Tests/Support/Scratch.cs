using SpatialEpi.Tables;

namespace SpatialEpi.Tests;

/// <summary>A folder of a test's own, removed afterwards.</summary>
internal sealed class Scratch : IDisposable
{
    public string Folder { get; } = Directory.CreateTempSubdirectory("spatialepi-").FullName;

    /// <summary>Where <see cref="Run"/> leaves its results.</summary>
    public string Out => PathOf("out");

    public string PathOf(string name) => Path.Combine(Folder, name);

    /// <summary>Gives the file's full path.</summary>
    public string Write(string name, string text) => Write(name, System.Text.Encoding.UTF8.GetBytes(text));

    public string Write(string name, byte[] bytes)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(PathOf(name))!);
        File.WriteAllBytes(PathOf(name), bytes);
        return PathOf(name);
    }

    /// <summary>Saves a scenario here and reads it.</summary>
    public ScenarioFile Load(string toml) => ScenarioFile.Load(Write("scenario.toml", toml));

    /// <summary>Saves a scenario here and runs a command on it, with --json and --no-pictures.</summary>
    public CommandResult Run(string command, string toml, params string[] options) =>
        CommandResult.Of([command, Write("scenario.toml", toml), "--json", "--no-pictures", "--out", Out, .. options]);

    /// <summary>A table in <see cref="Out"/>.</summary>
    public Table Csv(string name) => Table.Read(Path.Combine(Out, name));

    /// <summary>The numbers in one column of a table in <see cref="Out"/>.</summary>
    public double[] Column(string name, string column)
    {
        var table = Csv(name);
        return [.. table.Rows.Select(row => table.Number(row, table.Column(column)))];
    }

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}
