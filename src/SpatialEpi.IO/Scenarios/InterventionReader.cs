using SpatialEpi.Geometry;
using SpatialEpi.Input;
using SpatialEpi.Toml;

namespace SpatialEpi.Scenarios;

/// <summary>Reads what is done to a population: one entry of [initial], [[infect]], [[change]] and their like.</summary>
internal sealed class InterventionReader(ScenarioContext context)
{
    private const string Vaccinated = "V";

    public List<InitialShare> ReadInitial(TomlSection table)
    {
        var where = Where(table);
        var shares = table.Unread.ToList().ConvertAll(key => table.Optional(key, share =>
            context.Compartments?[0] == context.Compartment(share with { Data = key })
                ? throw share.Fault($"{key} takes everyone who starts nowhere else.", "Give only the shares of other compartments.")
                : new InitialShare(key, share.Number(Bounds.Share)) { Origin = share.Origin, Where = where })!);
        return table.IsSound && shares.Sum(entry => entry.Share) is var sum and > 1 + 1e-12
            ? throw table.Value.Fault($"The shares sum to {sum:G10}.", "They must sum to 1 at most.")
            : shares;
    }

    public Infection ReadInfection(TomlSection table)
    {
        var people = table.Required("people", People, "10");
        return (people ?? new Infection(0)) with
        {
            Origin = table.Origin,
            Where = table.Optional("where", place => context.Place(place, allowSigma: true)),
            Time = Start(table, "time"),
            Into = table.Optional("into", Infected),
        };
    }

    public Change ReadChange(TomlSection table)
    {
        var name = table.Required("parameter", Changeable, "\"beta\"");
        table.OneOf("to", "factor");
        var start = Start(table, "start");
        return new Change(name!)
        {
            Origin = table.Origin,
            Where = Where(table),
            To = table.Number("to", name is Change.Diffusion or Change.Travel ? Bounds.NonNegative : Bounds.Any),
            Factor = table.Number("factor", Bounds.NonNegative),
            Start = start,
            Ramp = table.Number("ramp", Bounds.NonNegative) ?? 0,
            End = End(table, start),
        };
    }

    public Vaccination ReadVaccination(TomlSection table)
    {
        table.OneOf("doses", "share");
        return ReadCampaignTerms(table) with
        {
            Where = Where(table),
            Doses = table.Number("doses", Bounds.NonNegative),
            Share = table.Number("share", Bounds.Share),
        };
    }

    /// <summary>The keys that [[vaccinate]] and [plan] have in common.</summary>
    public Vaccination ReadCampaignTerms(TomlSection table)
    {
        var to = table.Has("to") ? table.Optional("to", Destination) : Destination(Vaccinated);
        if (to is not null && to == context.Compartments?[0])
        {
            table.Refuse("to", $"Vaccination moves people out of {to}.", "Name another compartment, or leave it out for V.");
        }

        return new Vaccination
        {
            Origin = table.Origin,
            Time = Start(table, "time"),
            PerDay = table.Number("per_day", Bounds.Positive),
            Efficacy = table.Number("efficacy", Bounds.Share) ?? 1,
            Targeted = table.Flag("targeted", true),
            To = to!,
        };
    }

    public Site ReadSite(TomlSection table)
    {
        var from = table.Required("from", context.Compartment, "\"I\"");
        var to = table.Required("to", Destination, "\"R\"");
        RefuseSame(table, from, to);
        var start = Start(table, "start");
        return new Site(from!, to!, table.Required("rate", rate => rate.Number(Bounds.NonNegative), "0.5"))
        {
            Origin = table.Origin,
            Where = Where(table),
            Start = start,
            End = End(table, start),
        };
    }

    public Boundary ReadBoundary(TomlSection table)
    {
        if (!context.HasMap)
        {
            throw table.Value.Fault("Only a map has edges.", "Add [map], or use [[site]] to remove people at a rate.");
        }

        var (from, to) = (table.Required("from", context.Compartment, "\"I\""), table.Optional("to", Destination));
        RefuseSame(table, from, to);
        return new Boundary(from!, to, table.Required("speed", speed => speed.Number(Bounds.UpToInfinity), "0.5"))
        {
            Origin = table.Origin,
            Where = Where(table),
        };
    }

    private static void RefuseSame(TomlSection table, string? from, string? to)
    {
        if (from is not null && from == to)
        {
            table.Refuse("to", $"People would move from {from} to {to}.", "Name another compartment.");
        }
    }

    private Place? Where(TomlSection table) => table.Optional("where", place => context.Place(place));

    private double Start(TomlSection table, string key)
    {
        var start = table.Optional(key, context.Moment, 0);
        if (start > context.Time?.End)
        {
            context.Warn(table.OriginOf(key), $"This is after the end of the run, at {context.Time.End}, so it has no effect.");
        }

        return start;
    }

    private double End(TomlSection table, double start)
    {
        var never = double.PositiveInfinity;
        var end = table.Optional("end", value => value.Data.Equals(never) ? never : context.Moment(value), never);
        if (end <= start && context.Time is not null)
        {
            var cause = $"The end, {table.Value["end"]}, is not after the start, {table.Value["start"] ?? 0}.";
            table.Refuse("end", cause, "Give a later end, or leave it out.");
        }

        return end;
    }

    private Infection People(TomlValue value)
    {
        if (value.Data is not string name)
        {
            return new Infection(value.Number(Bounds.NonNegative));
        }

        return context.Parameters?[context.UseParameter(name, value.Origin)] switch
        {
            null => new Infection(0),
            ConstantParameter { Value: >= 0 and var people } => new Infection(people) { PeopleParameter = name },
            _ => throw value.Fault($"{name} does not give a number of people.", "Make it one number, 0 or more."),
        };
    }

    private string Infected(TomlValue value)
    {
        var name = context.Compartment(value);
        var infected = context.Model?.Model.Infected.Select(index => context.Compartments![index]).ToList();
        return infected?.Contains(name) == false ? throw value.Expected($"an infected compartment: {string.Join(", ", infected)}") : name;
    }

    private string Changeable(TomlValue value) => value.Text() switch
    {
        Change.Diffusion when !context.HasMap => throw value.Fault("Only a map has diffusion.", "In patches, change \"travel\"."),
        Change.Travel when !context.HasPatches => throw value.Fault("Only patches have travel.", "On a map, change \"diffusion\"."),
        Change.Diffusion or Change.Travel => value.Text(),
        var name when context.Model?.Model.Parameters is { } used && !used.Contains(name) =>
            throw value.Fault($"The model has no parameter \"{name}\".", Names.Suggest(name, [.. used, Change.Diffusion, Change.Travel])),
        var name => name,
    };

    // V joins the compartments as soon as anything moves people there.
    private string Destination(TomlValue value)
    {
        if (value.Text() == Vaccinated && context.Compartments?.Contains(Vaccinated) == false)
        {
            context.Compartments.Add(context.Model!.Model.Parameters.Contains(Vaccinated)
                ? throw new InputException(
                    context.Root["model"]!.Origin, "V is needed for the vaccinated, but is a parameter.", "Rename it.")
                : Vaccinated);
        }

        return context.Compartment(value);
    }
}
