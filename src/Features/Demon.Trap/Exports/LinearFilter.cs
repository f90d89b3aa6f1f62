using Demon.Physics.Protocols;

namespace Demon.Trap.Exports;

/// <summary>
/// A linear protocol as filters: the new trap is the sum over the sensors of numerator/denominator applied to that sensor's readings. Each
/// is a polynomial in z⁻¹, which is a delay of one event. The denominator starts with 1.
/// </summary>
internal sealed class LinearFilter(double[] denominator)
{
    private readonly OrderedDictionary<Sensor, List<double>> numerators = [];

    public IReadOnlyList<double> Denominator => denominator;

    public IReadOnlyDictionary<Sensor, List<double>> Numerators => numerators;

    /// <summary>Whether every pole lies inside the unit circle, by the Schur-Cohn test. Otherwise rounding errors grow.</summary>
    public bool IsStable
    {
        get
        {
            double[] polynomial = denominator;
            while (polynomial.Length > 1)
            {
                double reflection = polynomial[^1] / polynomial[0];
                if (!(Math.Abs(reflection) < 1)) return false;
                polynomial = [.. polynomial.Zip(Enumerable.Reverse(polynomial), (term, mirror) => term - reflection * mirror).SkipLast(1)];
            }

            return true;
        }
    }

    /// <summary>The product of two polynomials.</summary>
    public static double[] Product(double[] first, double[] second)
    {
        double[] product = new double[first.Length + second.Length - 1];
        for (int i = 0; i < first.Length; i++)
        {
            for (int j = 0; j < second.Length; j++) product[i + j] += first[i] * second[j];
        }

        return product;
    }

    /// <summary>Adds terms/denominator applied to an input.</summary>
    public void Add(Input input, IReadOnlyList<double> terms)
    {
        numerators.TryAdd(input.Sensor, []);
        List<double> numerator = numerators[input.Sensor];
        while (numerator.Count < input.Age + terms.Count) numerator.Add(0);
        for (int i = 0; i < terms.Count; i++) numerator[input.Age + i] += terms[i];
    }

    public void AddUnfiltered(Input input, double gain) => Add(input, [.. denominator.Select(term => gain * term)]);

    /// <summary>The same without the trap as an input. With unlimited travel, that is the filter's own last output.</summary>
    public LinearFilter WithoutTrap()
    {
        if (!numerators.TryGetValue(Sensor.Trap, out List<double>? ofTrap)) return this;
        double[] withFeedback = new double[Math.Max(denominator.Length, ofTrap.Count + 1)];
        denominator.CopyTo(withFeedback, 0);
        for (int age = 0; age < ofTrap.Count; age++) withFeedback[age + 1] -= ofTrap[age];

        var filter = new LinearFilter(withFeedback);
        foreach (Sensor sensor in numerators.Keys.Where(sensor => sensor != Sensor.Trap)) filter.Add(new Input(sensor), numerators[sensor]);
        return filter;
    }
}
