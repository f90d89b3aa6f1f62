using Demon.Physics.Formulas;

namespace Demon.Systems.Model;

/// <summary>Estimates how quickly and how slowly a system moves, from the stiffness of its forces in typical states.</summary>
internal sealed class TimeScales
{
    private const double MostStiffening = 100;

    private readonly Equations equations;
    private readonly Interpreter temperatures;
    private readonly Interpreter drives;
    private readonly Interpreter stiffnesses;
    private readonly (int Row, int Column)[] places;
    private readonly bool hasKinks;

    public TimeScales(Equations equations)
    {
        this.equations = equations;
        hasKinks = equations.HasKinks;
        temperatures = new Interpreter([.. equations.All.Select(equation => equation.Temperature)]);
        drives = new Interpreter([.. equations.All.Select(equation => equation.Flips ?? equation.Slope)]);
        (int Row, int Column, Term Stiffness)[] entries =
        [
            .. from equation in equations.Moving
               from entry in equations.StiffnessesOf(equation)
               select (equation.Row, entry.Other.Row, entry.Stiffness),
        ];
        places = [.. entries.Select(entry => (entry.Row, entry.Column))];
        stiffnesses = new Interpreter([.. entries.Select(entry => entry.Stiffness)]);
    }

    /// <summary>A coordinate moves at this rate in a trap of that stiffness.</summary>
    public static double RateOf(Equation equation, double stiffness) => equation.Mass > 0
        ? Math.Max(Math.Sqrt(stiffness / equation.Mass), 0.5 * equation.Friction / equation.Mass)
        : stiffness / equation.Friction;

    /// <summary>
    /// A protocol may stiffen a soft system, so a rate counts as at least 1. But a system that is far slower, and has long intervals too,
    /// was typed in another unit of time.
    /// </summary>
    public static double AtLeastUsual(double rate, PotentialTask task) =>
        Math.Max(rate, Math.Min(1, Math.Max(MostStiffening * rate, 1 / task.Step)));

    /// <summary>A step must be short against the inverse of this rate. It holds for the given share of the states.</summary>
    public double QuickestRate(IReadOnlyList<double[]> states, double[] controls, double share)
    {
        double[] rates = [.. states.Select(state => QuickestRate(state, controls)).Where(double.IsFinite).Order()];
        double rate = AtLeastUsual(rates.ElementAtOrDefault((int)(share * rates.Length)), equations.Task);
        if (!hasKinks) return rate;

        // No derivative sees a kink. In equilibrium the mean stiffness is the mean square of the force over the temperature.
        double[] heats = temperatures.All([], controls);
        double[] squares = MeanOver(states, state => Array.ConvertAll(drives.All(state, controls), slope => slope * slope));
        return equations.Moving.Where(equation => heats[equation.Row] > 0)
            .Select(equation => RateOf(equation, squares[equation.Row] / heats[equation.Row])).Append(rate).Max();
    }

    /// <summary>Gives the longest time in which a coordinate would relax if the others stood still. A free one does not count.</summary>
    public double SlowestTime(IReadOnlyList<double[]> states, double[] controls)
    {
        double[] heats = temperatures.All([], controls);
        double[] own = MeanOver(states, state => OwnStiffnesses(state, controls));
        double TimeOf(Equation equation)
        {
            // Diffusion alone spreads a periodic coordinate as a trap of this stiffness would.
            double wave = Math.Tau / (equation.Coordinate.Period ?? double.PositiveInfinity);
            double stiffness = Math.Max(own[equation.Row], wave * wave * heats[equation.Row]);
            if (equation.Flips is not null) return 0.5 / stiffness;
            return Math.Max(equation.Mass / equation.Friction, stiffness > 0 ? equation.Friction / stiffness : 0);
        }

        return equations.All.Select(TimeOf).Where(double.IsFinite).DefaultIfEmpty(0).Max();
    }

    private double[] MeanOver(IReadOnlyList<double[]> states, Func<double[], double[]> values)
    {
        double[][] all = [.. states.Select(values).Where(own => own.All(double.IsFinite))];
        return [.. equations.All.Select(equation => all.Sum(own => own[equation.Row]) / Math.Max(1, all.Length))];
    }

    /// <summary>A switch has its rate of flips in place of a stiffness.</summary>
    private double[] OwnStiffnesses(double[] state, double[] controls)
    {
        double[,] matrix = StiffnessMatrix(state, controls);
        double[] flips = drives.All(state, controls);
        return [.. equations.All.Select(equation => equation.Flips is null ? matrix[equation.Row, equation.Row] : flips[equation.Row])];
    }

    private double[,] StiffnessMatrix(double[] state, double[] controls)
    {
        double[,] matrix = new double[equations.All.Count, equations.All.Count];
        foreach (((int row, int column), double value) in places.Zip(stiffnesses.All(state, controls)))
            matrix[row, column] = Math.Abs(value);
        return matrix;
    }

    /// <summary>
    /// No mode is quicker than the sum of a row of the stiffness matrix allows. A coupling counts with the geometric mean of its two
    /// directions, so that the coordinates' units do not matter.
    /// </summary>
    private double QuickestRate(double[] state, double[] controls)
    {
        double[,] matrix = StiffnessMatrix(state, controls);
        double[] flips = drives.All(state, controls);
        double quickest = 0;
        foreach (Equation equation in equations.All)
        {
            double stiffness = 0;
            foreach (Equation other in equations.Moving)
                stiffness += Math.Sqrt(matrix[equation.Row, other.Row] * matrix[other.Row, equation.Row]);
            quickest = Math.Max(quickest, equation.Flips is null ? RateOf(equation, stiffness) : 2 * flips[equation.Row]);
        }

        return quickest;
    }
}
