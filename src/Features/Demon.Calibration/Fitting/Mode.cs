using System.Numerics;

namespace Demon.Calibration.Fitting;

/// <summary>
/// The thermal motion of one degree of freedom. Its first two parameters are the logarithms of its variance and of a frequency. Its
/// variance is kT/k, in the recording's unit squared.
/// </summary>
internal abstract record Mode(double Variance) : Component
{
    /// <summary>Where it shows in a spectrum, in Hz: its resonance, or its corner if it is overdamped.</summary>
    public abstract double Location { get; }

    public abstract double Width { get; }

    public abstract bool IsOverdamped { get; }

    /// <summary>Whether it makes a plateau or a hump rather than a peak.</summary>
    public bool IsBroad => Width > Location / 2;

    public sealed override void AddTo(Span<double> densities, FrequencyGrid grid)
    {
        if (grid.AliasingRate is not { } rate)
        {
            for (int i = 0; i < densities.Length; i++) densities[i] += DensityAt(grid.Frequencies[i]) * grid.Gain(grid.Frequencies[i]);
        }
        else if (grid is { Filter: null, Exposure: 0 })
        {
            AddAliased(densities, grid.SquaredSines, rate);
        }
        else
        {
            foreach (Decay decay in Decays().SelectMany(own => grid.Filter?.Apply(own) ?? [own]))
                decay.AddSampled(densities, grid, 1 / rate);
        }
    }

    /// <summary>The one-sided density of the motion itself.</summary>
    public abstract double DensityAt(double frequency);

    /// <summary>The terms of the autocovariance.</summary>
    protected abstract Decay[] Decays();

    /// <summary>Adds the density of instant samples. It is quicker than the sum of the decays, and keeps its digits in the wings.</summary>
    protected abstract void AddAliased(Span<double> densities, double[] squaredSines, double rate);

    /// <summary>
    /// Σ 1/((θ + 2πn)² + λ²) over all whole n, which is a Lorentzian with its aliases, equals Height / (1 + Steepness × sin²(θ/2)). Here λ
    /// is the decay in one sampling interval, which is complex for an oscillation.
    /// </summary>
    protected static (Complex Height, Complex Steepness) AliasedLorentzian(Complex decay)
    {
        // Beyond this the hyperbolic functions have reached their limits, and would overflow.
        const double Complete = 100;
        var half = new Complex(Math.Min(decay.Real, Complete) / 2, decay.Imaginary / 2);
        Complex sinh = Complex.Sinh(half);
        return (Complex.Cosh(half) / (2 * decay * sinh), 1 / (sinh * sinh));
    }

    protected FitParameter VarianceParameter()
    {
        double logarithm = Math.Log(Variance);
        return new(logarithm, logarithm - 20, logarithm + 20);
    }
}

/// <summary>A damped oscillator: S(f) = 2 Variance / (π f₀ Q) / ((1 − f²/f₀²)² + (f/(f₀ Q))²).</summary>
internal sealed record Oscillator(double Variance, double Frequency, double Quality) : Mode(Variance)
{
    public override bool IsOverdamped => Quality < 0.5;

    public override double Location => IsOverdamped ? Frequency * Quality : Frequency;

    public override double Width => IsOverdamped ? Frequency * Quality : Frequency / Quality;

    public override FitParameter[] Parameters(Blocks blocks)
    {
        // A distinct peak stays near where it was seen. Free, it would leave to patch the background elsewhere.
        bool distinct = Quality >= 3;
        double frequency = Math.Log(Frequency);
        double quality = Math.Log(Quality);
        double resolution = blocks.Spectrum.ResolutionAt(Frequency);
        double reach = distinct ? 4 * (Width + resolution) / Frequency : 5;
        double sharpest = Math.Log(Math.Max(4 * Frequency / resolution, 1));
        return
        [
            VarianceParameter(),
            new(frequency, frequency - reach, frequency + reach, Math.Min(0.5, 1 / Quality)),
            new(Math.Min(quality, sharpest), distinct ? Math.Min(quality, sharpest) - 2 : Math.Log(1e-5), sharpest, 0.7),
        ];
    }

    public override Component With(ReadOnlySpan<double> parameters) =>
        new Oscillator(Math.Exp(parameters[0]), Math.Exp(parameters[1]), Math.Exp(parameters[2]));

    public override double DensityAt(double frequency)
    {
        double ratio = frequency / Frequency;
        double detuning = 1 - ratio * ratio;
        double damping = ratio / Quality;
        return 2 * Variance / (Math.PI * Frequency * Quality) / (detuning * detuning + damping * damping);
    }

    /// <summary>The bead, and the bandwidth of the first-order low-pass, that together have an overdamped oscillator's spectrum.</summary>
    public (MasslessMode Bead, double Bandwidth) AsFilteredBead()
    {
        (Complex slow, Complex fast) = Rates(Frequency);
        return (new MasslessMode(Variance * slow.Real / (Frequency * Quality), slow.Real), fast.Real);
    }

    protected override Decay[] Decays()
    {
        (Complex slow, Complex fast) = Rates(Math.Tau * Frequency);
        return [new(Variance * fast / (fast - slow), slow), new(-Variance * slow / (fast - slow), fast)];
    }

    /// <summary>
    /// With the two decays λ₁ and λ₂ of the free motion, S = S(0) λ₁²λ₂² / ((θ² + λ₁²)(θ² + λ₂²)). In partial fractions that is the
    /// difference of two Lorentzians, whose aliases can be summed. Over a common denominator everything is real again.
    /// </summary>
    protected override void AddAliased(Span<double> densities, double[] squaredSines, double rate)
    {
        double phaseStep = Math.Tau * Frequency / rate;
        (Complex slow, Complex fast) = Rates(phaseStep);
        (Complex slowHeight, Complex slowSteepness) = AliasedLorentzian(slow);
        (Complex fastHeight, Complex fastSteepness) = AliasedLorentzian(fast);

        Complex factor = DensityAt(0) * Math.Pow(phaseStep, 4) / (fast * fast - slow * slow);
        double constant = (factor * (slowHeight - fastHeight)).Real;
        double slope = (factor * (slowHeight * fastSteepness - fastHeight * slowSteepness)).Real;
        double imaginaryProduct = slowSteepness.Imaginary * fastSteepness.Imaginary;
        for (int i = 0; i < densities.Length; i++)
        {
            double sine = squaredSines[i];
            double denominator = (1 + slowSteepness.Real * sine) * (1 + fastSteepness.Real * sine) - imaginaryProduct * sine * sine;
            densities[i] += (constant + slope * sine) / denominator;
        }
    }

    /// <summary>The two rates at which the free motion decays, in the unit in which the resonance is given.</summary>
    private (Complex Slow, Complex Fast) Rates(double resonance)
    {
        // At critical damping the two coincide, so they are kept a little apart.
        double discriminant = 1 / (4 * Quality * Quality) - 1;
        if (Math.Abs(discriminant) < 1e-8) discriminant = 1e-8;
        Complex fast = resonance * (1 / (2 * Quality) + Complex.Sqrt(discriminant));
        return (resonance * resonance / fast, fast);
    }
}

/// <summary>An oscillator whose inertia cannot be seen: S(f) = 2 Variance / (π f_c) / (1 + f²/f_c²), with f_c = f₀ Q.</summary>
internal sealed record MasslessMode(double Variance, double Corner) : Mode(Variance)
{
    public override bool IsOverdamped => true;

    public override double Location => Corner;

    public override double Width => Corner;

    public override FitParameter[] Parameters(Blocks blocks)
    {
        Band extent = blocks.Spectrum.Extent;
        double lowest = Math.Log(extent.From / 10);
        double highest = Math.Log(2 * extent.To);
        return [VarianceParameter(), new(Math.Clamp(Math.Log(Corner), lowest, highest), lowest, highest)];
    }

    public override Component With(ReadOnlySpan<double> parameters) => new MasslessMode(Math.Exp(parameters[0]), Math.Exp(parameters[1]));

    public override double DensityAt(double frequency) => 2 * Variance / (Math.PI * Corner) / (1 + Math.Pow(frequency / Corner, 2));

    protected override Decay[] Decays() => [new(Variance, Math.Tau * Corner)];

    protected override void AddAliased(Span<double> densities, double[] squaredSines, double rate)
    {
        double decay = Math.Tau * Corner / rate;
        (Complex height, Complex steepness) = AliasedLorentzian(decay);
        double top = DensityAt(0) * decay * decay * height.Real;
        for (int i = 0; i < densities.Length; i++) densities[i] += top / (1 + steepness.Real * squaredSines[i]);
    }
}
