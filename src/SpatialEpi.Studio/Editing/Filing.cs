using SpatialEpi.Results;

namespace SpatialEpi.Studio;

/// <summary>Saving and exporting a document. Nothing is lost or replaced without a question.</summary>
internal sealed class Filing(Shell shell, Document document)
{
    private const string ScenarioCopy = "scenario.toml";

    public void AskToSave(Action then) => shell.Open(new MenuDialog(
        shell,
        $"{document.FileName} has unsaved changes",
        [new("Save them", "", () => Save(then)), new("Discard them", "", then), new("Go back", "", () => { })]));

    public void Save(Action? then = null)
    {
        if (document.SavedPath is not { } path)
        {
            SaveAs(then);
            return;
        }

        Write(path, then);
    }

    public void SaveAs(Action? then = null)
    {
        var help = "A scenario that spatialepi run reproduces." + (document.Example is null ? "" : " The example's data go beside it.");
        Blank file = new("File", document.SavedPath ?? document.FileName, help);
        shell.Open(new Prompt(shell, "Save as", [file], typed => Write(ScenarioPath(typed[0]), then)));
    }

    public void Export(Request request)
    {
        var help = "The tables, pictures, animation and report of this page, with the scenario that makes them.";
        shell.Open(new Prompt(shell, "Export", [new("Folder", ResultFolder.DefaultFor(request.Command, document.FileName), help)], typed =>
        {
            var (folder, version) = (typed[0] == "" ? "" : shell.Options.Locate(typed[0]), document.Current);
            shell.Errand.Start("Exporting", work => Export(request, version, folder, work), shell.Fail);
        }));
    }

    public void ShowCommand(Request request)
    {
        var lines = shell.Farewell = request.CommandLine(document);
        shell.Open(new Message(shell, "The same from a script", prose => lines is null
            ? prose.Add("Save the scenario first, with Ctrl+S.", Theme.Text)
            : prose.Add(lines, Theme.Strong).Add("This is printed again when you quit, to be copied.", Theme.Dim)));
    }

    private string ScenarioPath(string typed) => shell.Options.Locate(
        Path.GetFileName(typed) == "" ? typed + document.FileName : Path.HasExtension(typed) ? typed : typed + ".toml");

    private void Export(Request request, ScenarioFile version, string folder, Job.Attempt work)
    {
        using var results = new ResultFolder(folder, request.Command);
        var file = ScenarioFile.Parse(document.TextFor(version, folder), Path.Combine(folder, ScenarioCopy), null, work.Cancellation);
        results.WriteText(ScenarioCopy, file.Text);
        var outcome = request.Run(file, work.Context(results));
        work.Show(() => shell.Open(new Message(shell, outcome.Partial ? "Exported in part" : "Exported", prose => prose
            .Add(Path.GetFullPath(folder), Theme.Strong)
            .Add(string.Join("  ", outcome.Files), Theme.Text)
            .Paragraphs(outcome.Warnings, Theme.Warning))));
    }

    private void Write(string path, Action? then)
    {
        var isOwn = document.SavedPath is { } own && Path.GetFullPath(own) == Path.GetFullPath(path);
        if (isOwn ? !document.IsChangedOnDisk : !File.Exists(path))
        {
            Commit();
            return;
        }

        shell.Open(new MenuDialog(
            shell,
            $"{Path.GetFileName(path)} {(isOwn ? "was changed by another program" : "already exists")}",
            [new("Save under another name", "", () => SaveAs(then)), new("Replace it", "", Commit)]));

        void Commit()
        {
            document.Save(path);
            shell.Recent.Add(path);
            shell.Tell($"Saved {path}.");
            then?.Invoke();
        }
    }
}
