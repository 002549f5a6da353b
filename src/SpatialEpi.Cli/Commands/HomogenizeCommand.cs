using System.CommandLine;
using SpatialEpi.Operations;

namespace SpatialEpi.Cli;

internal sealed class HomogenizeCommand : Subcommand
{
    private readonly MapOptions map;
    private readonly GisOptions gis;
    private readonly Option<double?> cell, diffusion, displacement, growthRate, minDensity;

    public HomogenizeCommand()
        : base("homogenize", "How long does this place take to mix, and may it be treated as well mixed?")
    {
        map = new MapOptions(this);
        diffusion = Number("--diffusion", "D", "In km² a day, or per time unit of a scenario. Without one, the range 16 to 100 a day");
        displacement = Number(
            "--displacement", "KM", "Instead of D: how far people end a day from where they began it (root mean square); D = KM²/4");
        growthRate = Number("--growth-rate", "RATE", "Of cases, per day (ln 2 / doubling time), for a verdict");
        cell = Number("--cell", "KM", "The side of a cell; a sound one is chosen otherwise");
        minDensity = Number("--min-density", "PEOPLE", "A floor on residents per km², so that empty land carries traffic");
        gis = new GisOptions(this);
    }

    public override Outcome Execute(Invocation call)
    {
        var input = map.Load(call);
        var question = new MixingQuestion
        {
            CellKm = call.Get(cell),
            Diffusion = call.Get(diffusion),
            DisplacementKm = call.Get(displacement),
            GrowthRate = call.Get(growthRate),
            MinDensity = call.Get(minDensity),
        };
        return HomogenizeOperation.Run(input, question, gis.Get(call), call.Context(input.Path));
    }

    private Option<double?> Number(string name, string value, string description)
    {
        var option = new Option<double?>(name) { HelpName = value, Description = description };
        Add(option);
        return option;
    }
}
