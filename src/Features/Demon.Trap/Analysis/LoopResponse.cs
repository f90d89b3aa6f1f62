using System.Numerics;
using Demon.Physics;
using Demon.Physics.Harmonic.Robust;
using Demon.Physics.Protocols;
using MathNet.Numerics.LinearAlgebra;

namespace Demon.Trap.Analysis;

/// <summary>
/// One frequency of a linear loop. The frequency is in f₀. Loop has the sign that control engineers use, so that −1 is the edge of
/// stability. The spectra are those of the first sensor's reading, one-sided and for each f₀.
/// </summary>
internal readonly record struct LoopPoint(double Frequency, Complex Loop, double WithoutFeedback, double WithFeedback);

/// <summary>A linear protocol in the frequency domain, with unlimited travel.</summary>
internal sealed class LoopResponse
{
    private readonly IReadOnlyList<Input> inputs;
    private readonly Matrix<Complex> coefficients;

    public LoopResponse(Protocol protocol)
    {
        inputs = protocol.Shape.Inputs;
        Physics.Harmonic.Theory.Matrix real = protocol.Shape.Coefficients(protocol.Parameters);
        coefficients = CreateMatrix.Dense(real.Rows, real.Columns, (i, j) => new Complex(real[i, j], 0));
        Sensors = [.. inputs.Where(input => input.IsReading).Select(input => input.Sensor).Distinct()];
    }

    public Sensor[] Sensors { get; }

    /// <summary>The trap's response to each of the <see cref="Sensors"/>, at a point of the unit circle.</summary>
    public Complex[] ControllerAt(Complex z)
    {
        int size = coefficients.RowCount - 1;
        Matrix<Complex> byInput = coefficients.SubMatrix(size, 1, size, inputs.Count);
        if (size > 0)
        {
            Matrix<Complex> recursion = z * CreateMatrix.DenseIdentity<Complex>(size) - coefficients.SubMatrix(0, size, 0, size);
            byInput += coefficients.SubMatrix(size, 1, 0, size) * recursion.Solve(coefficients.SubMatrix(0, size, size, inputs.Count));
        }

        Complex Of(Sensor sensor) => inputs.Index().Where(input => input.Item.Sensor == sensor)
            .Aggregate(Complex.Zero, (sum, input) => sum + byInput[0, input.Index] * Complex.Pow(z, -input.Item.Age));

        // The input named trap is the protocol's own last output.
        return [.. Sensors.Select(sensor => Of(sensor) / (1 - Of(Sensor.Trap) / z))];
    }

    public LoopPoint[] On(Apparatus apparatus)
    {
        var plant = new PlantResponse(apparatus);
        LoopPoint At(double t)
        {
            plant.Tune(t);
            Complex[] controller = ControllerAt(IntegrationGrid.OnCircle(t));
            Complex loop = Sensors.Zip(controller).Aggregate(Complex.Zero, (sum, path) => sum - plant.Transfer(path.First) * path.Second);

            // With feedback, the reading is this combination of what each sensor would read without it.
            Complex[] shares = [.. controller.Select((gain, i) => (i == 0 ? 1 : 0) + plant.Transfer(Sensors[0]) * gain / (1 + loop))];
            IEnumerable<Complex> terms =
                from i in Enumerable.Range(0, Sensors.Length)
                from j in Enumerable.Range(0, Sensors.Length)
                select shares[i] * plant.Spectrum(Sensors[i], Sensors[j]) * Complex.Conjugate(shares[j]);
            double perFrequency = apparatus.Step / Math.PI;
            double open = plant.Spectrum(Sensors[0], Sensors[0]).Real;
            return new(2 * Math.Atan(t) / apparatus.Step, loop, perFrequency * open, perFrequency * terms.Sum(term => term.Real));
        }

        return [.. IntegrationGrid.Of(apparatus).Select(point => At(point.T))];
    }
}
