using MathNet.Numerics.LinearAlgebra;

namespace Demon.Calibration.Fitting;

/// <summary>
/// Whittle's likelihood: a periodogram value is the true density times an exponential random number, so a block's mean has a gamma
/// distribution. Least squares would be biased, and its error bars wrong. The maximum is found by Fisher scoring, damped as by
/// Levenberg and Marquardt, within bounds.
/// </summary>
internal sealed class Likelihood
{
    private const int MostSteps = 100;

    /// <summary>A step that gains less deviance than this moves no parameter by more than a twentieth of its error.</summary>
    private const double Converged = 2e-3;

    private readonly Blocks blocks;
    private readonly FrequencyGrid grid;
    private readonly IReadOnlyList<Component> start;
    private readonly FitParameter[] parameters;

    private readonly Range[] ranges;

    private Likelihood(Blocks blocks, IReadOnlyList<Component> start, double? aliasingRate)
    {
        this.blocks = blocks;
        this.start = start;
        grid = blocks.Grid(aliasingRate);
        ranges = new Range[start.Count];
        List<FitParameter> all = [];
        for (int i = 0; i < start.Count; i++)
        {
            int first = all.Count;
            if (!start[i].IsFixed) all.AddRange(start[i].Parameters(blocks));
            ranges[i] = first..all.Count;
        }

        parameters = [.. all];
    }

    public static ModelFit Maximise(Blocks blocks, IReadOnlyList<Component> start, double? aliasingRate) =>
        new Likelihood(blocks, start, aliasingRate).Maximise();

    /// <summary>The inverse of Fisher's information, for the parameters of the free components in their order.</summary>
    public static Matrix<double> Covariance(ModelFit fit)
    {
        var likelihood = new Likelihood(fit.Blocks, fit.Model, fit.AliasingRate);
        (Matrix<double> information, _) = likelihood.Derivatives([.. likelihood.parameters.Select(parameter => parameter.Value)]);
        Matrix<double> scaling = Matrix<double>.Build.DenseOfDiagonalVector(information.Diagonal().Map(value => 1 / Math.Sqrt(value)));
        Matrix<double> ridge = 1e-12 * Matrix<double>.Build.DenseIdentity(information.RowCount);
        return scaling * (scaling * information * scaling + ridge).Inverse() * scaling;
    }

    private ModelFit Maximise()
    {
        double[] values = [.. parameters.Select(parameter => parameter.Value)];
        double deviance = Deviance(values);
        double damping = 1e-2;
        for (int step = 0; step < MostSteps; step++)
        {
            (Matrix<double> information, Vector<double> score) = Derivatives(values);
            double before = deviance;
            for (; damping < 1e8; damping *= 8)
            {
                double[] trial = Step(values, information, score, damping);
                double trialDeviance = Deviance(trial);
                if (!(trialDeviance < deviance)) continue;
                values = trial;
                deviance = trialDeviance;
                break;
            }

            // A heavily damped step is short however far the maximum is.
            double gain = before - deviance;
            if (!(gain > 0) || (gain < Converged && damping < 1e-3)) break;
            damping = Math.Max(damping / 10, 1e-10);
        }

        return new ModelFit(blocks, ModelAt(values), grid.AliasingRate, deviance);
    }

    private Component[] ModelAt(double[] values) =>
        [.. start.Select((component, i) => component.IsFixed ? component : component.With(values.AsSpan(ranges[i])))];

    private double Deviance(double[] values)
    {
        double[] expected = blocks.Expected(ModelAt(values), grid);
        double sum = 0;
        for (int block = 0; block < blocks.Count; block++)
            sum += new Residual(blocks.Frequencies[block], blocks.Densities[block] / expected[block], blocks.Weights[block]).Deviance;
        return double.IsNaN(sum) ? double.PositiveInfinity : sum;
    }

    private (Matrix<double> Information, Vector<double> Score) Derivatives(double[] values)
    {
        double[] expected = blocks.Expected(ModelAt(values), grid);
        double[] inverseErrors = [.. expected.Select((density, block) => Math.Sqrt(blocks.Weights[block]) / density)];
        var residuals = Vector<double>.Build.Dense(
            blocks.Count, block => (blocks.Densities[block] - expected[block]) * inverseErrors[block]);
        List<Vector<double>> slopes = [];
        for (int component = 0; component < start.Count; component++)
        {
            for (int index = ranges[component].Start.Value; index < ranges[component].End.Value; index++)
                slopes.Add(Slope(values, component, index, inverseErrors));
        }

        Matrix<double> information = Matrix<double>.Build.Dense(slopes.Count, slopes.Count);
        for (int row = 0; row < slopes.Count; row++)
        {
            for (int column = 0; column <= row; column++)
                information[row, column] = information[column, row] = slopes[row] * slopes[column];

            // A parameter that the data say nothing about gets a huge error, not an infinite one.
            information[row, row] += Math.Pow(100 * parameters[row].Scale, -2);
        }

        return (information, Vector<double>.Build.Dense(slopes.Count, row => slopes[row] * residuals));
    }

    /// <summary>How the model moves with one parameter, in standard errors of each block.</summary>
    private Vector<double> Slope(double[] values, int component, int index, double[] inverseErrors)
    {
        double change = 1e-3 * parameters[index].Scale;
        double[] Moved(double by)
        {
            double[] moved = [.. values];
            moved[index] += by;

            // A filter changes every mode. Any other component changes only itself, as the filter passes it.
            Component[] model = ModelAt(moved);
            if (model[component] is not DetectorFilter) model = [model[component], .. model.OfType<DetectorFilter>()];
            return blocks.Expected(model, grid);
        }

        double[] slope = Moved(change);
        double[] below = Moved(-change);
        for (int block = 0; block < slope.Length; block++)
            slope[block] = (slope[block] - below[block]) / (2 * change) * inverseErrors[block];
        return Vector<double>.Build.Dense(slope);
    }

    private double[] Step(double[] values, Matrix<double> information, Vector<double> score, double damping)
    {
        // A parameter that presses against its bound sits this step out.
        bool IsHeld(int i) => score[i] < 0 ? values[i] <= parameters[i].Min : values[i] >= parameters[i].Max;
        double[] scales = [.. values.Select((_, i) => IsHeld(i) ? 0 : 1 / Math.Sqrt(information[i, i]))];
        Matrix<double> system = Matrix<double>.Build.Dense(
            values.Length, values.Length, (i, j) => i == j ? 1 + damping : information[i, j] * scales[i] * scales[j]);
        Vector<double> solution = system.Solve(Vector<double>.Build.Dense(values.Length, i => score[i] * scales[i]));

        double[] next = new double[values.Length];
        for (int i = 0; i < next.Length; i++)
        {
            double move = Math.Clamp(solution[i] * scales[i], -parameters[i].Scale, parameters[i].Scale);
            next[i] = Math.Clamp(values[i] + move, parameters[i].Min, parameters[i].Max);
        }

        return next;
    }
}
