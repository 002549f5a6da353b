using System.Collections.Immutable;
using SpatialEpi.Toml;

namespace SpatialEpi.Studio;

/// <param name="Apply">Writes the answer into the scenario; null when there is nothing to write.</param>
internal sealed record Reply(Outcome Outcome, Action<TomlEditor>? Apply = null);

/// <summary>Why a question does not suit a scenario, and a bundled example that it does suit.</summary>
internal sealed record Obstacle(string Reason, string Example);

/// <summary>What a command can be asked about a document, and the few values that matter to the answer.</summary>
/// <param name="name">A word for its tab.</param>
internal abstract class Question(Document document, string name, string command, string title)
{
    protected const string Yes = "yes", No = "no";

    public Document Document => document;

    public string Name => name;

    public string Command => command;

    public string Title => title;

    /// <summary>Options of the command, by name; a flag that is off is left out.</summary>
    public ImmutableSortedDictionary<string, string> Options { get; private set; } = ImmutableSortedDictionary<string, string>.Empty;

    /// <summary>Whether the scenario was written to ask this.</summary>
    public virtual bool IsPosed => false;

    /// <summary>Which line of the outcome is the verdict. Some commands describe the scenario first.</summary>
    public virtual int VerdictLine => 0;

    public virtual Obstacle? Obstacle => null;

    public abstract IEnumerable<FormRow> Rows { get; }

    /// <summary>The options and the implied keys, as words of a command line.</summary>
    public virtual IEnumerable<string> Words => WordsOf(Options).Concat(Request.AsWords(Implied));

    /// <summary>Keys that are assumed while the scenario lacks them.</summary>
    protected virtual IReadOnlyList<Setting> Implied => [];

    protected KeyRows Keys => new(document, Implied);

    protected Scenario Scenario => document.Current.Scenario;

    public static IEnumerable<Question> All(Document document) =>
    [
        new MixingTimeQuestion(document), new FrontQuestion(document), new PlanQuestion(document), new PatchQuestion(document),
        new FittingQuestion(document), new CyclesQuestion(document), new SpreadQuestion(document), new ChanceQuestion(document),
        new SweepQuestion(document),
    ];

    /// <summary>Keys of this question's own.</summary>
    public virtual IEnumerable<Shortcut> Shortcuts(Shell shell) => [];

    /// <summary>The question as it stands now, to be answered on another thread.</summary>
    public Func<ScenarioFile, OperationContext, Reply> Pose()
    {
        var (options, implied) = (Options, Implied);
        return (file, context) => Ask(file.With(implied), options, context);
    }

    protected static IEnumerable<string> WordsOf(IReadOnlyDictionary<string, string> options) =>
        options.SelectMany(option => option.Value == Yes ? [option.Key] : new[] { option.Key, option.Value });

    /// <summary>Calls the command's operation.</summary>
    protected abstract Reply Ask(ScenarioFile file, IReadOnlyDictionary<string, string> options, OperationContext context);

    /// <summary>A row for an option of the command, which is left out when empty.</summary>
    /// <param name="read">Tidies what was typed, or throws to refuse it.</param>
    protected FormRow Option(string option, string help, Func<string, string> read) =>
        new(option.TrimStart('-'), Options.GetValueOrDefault(option, ""))
        {
            Help = help,
            Set = typed => Options = typed is "" or No ? Options.Remove(option) : Options.SetItem(option, read(typed)),
        };

    protected FormRow Flag(string option, string help) =>
        Option(option, help, word => word) with { Value = Options.GetValueOrDefault(option, No), Choices = [No, Yes] };

    protected void TurnOn(string flag) => Options = Options.SetItem(flag, Yes);

    protected bool Has(string key) => document.Current.Root.Find(key) is not null;
}
