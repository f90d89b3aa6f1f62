using System.Globalization;
using Demon.Physics.Harmonic.Robust;
using Demon.Physics.Harmonic.Theory;
using Demon.Trap;
using Demon.Trap.Exports;

namespace Demon.Features.Tests.Trap;

/// <summary>Exported headers drive C programs that share no code with the product.</summary>
public sealed class RealLoopTests
{
    private const string TwoModes = "oscillator.modes=[{ frequency = '6834 Hz', quality = 25, rms = '0.1595 nm' }]";
    private const string Driven = "oscillator.modes=[{ frequency = '6834 Hz', quality = 25, rms = '0.1595 nm', drive = 1 }]";

    private static readonly string[] Cantilever =
    [
        "oscillator.quality=7", "oscillator.frequency=1090", "oscillator.temperature=295", "oscillator.stiffness=4.073e-3",
        "feedback.interval=40 us", "feedback.delay=20 us", "feedback.position_noise=50 pm", "feedback.travel=3 nm",
    ];

    [ProgramFact("gcc")]
    public void A_design_for_two_modes_keeps_its_power_in_every_corner_and_with_an_offset_that_drifts()
    {
        using var loop = new Loop("cantilever", AsPower.LoadSource("kalman", [.. Cantilever, TwoModes, "tolerance.gain=0.2"]));
        IEnumerable<string> corners =
            from sign in (string[])["1", "-1"]
            from gain in (string[])["0.8", "1.2"]
            from delay in (string[])["10e-6", "30e-6"]
            select $"{sign} {gain} {delay} 30e-9 1e-9 3";
        Assert.All(corners, corner => Assert.InRange(loop.Power(corner), 0.75, 0.87));
    }

    [CompilerTheory]
    [InlineData("oscillator.modes=[]", "tolerance.gain=0.2", "0", 0.83)]
    [InlineData(Driven, "tolerance.gain=0.02", "1", 1.4)]
    public void What_is_known_is_turned_into_power(string modes, string tolerance, string sign, double least)
    {
        using var loop = new Loop("cantilever", AsPower.LoadSource("kalman", [.. Cantilever, modes, tolerance]));
        Assert.InRange(loop.Power($"{sign} 1 20e-6 0 0 6"), least, 2);
    }

    [ProgramFact("gcc")]
    public void A_kalman_filter_of_two_modes_gives_the_power_of_the_theory()
    {
        PowerExperiment experiment = AsPower.LoadSource("kalman", [.. Cantilever, Driven, "feedback.travel=30 nm"]);
        using var loop = new Loop("cantilever", experiment);
        Assert.Equal(LinearTheory.Solve(experiment.Apparatus, experiment.Protocol)!.Power, loop.Power("1 1 20e-6 0 0 10"), 0.05);
    }

    [ProgramFact("gcc")]
    public void A_filter_that_knows_one_mode_heats_the_second_as_much_as_its_worst_case_says()
    {
        PowerExperiment ofOneMode = AsPower.LoadSource("kalman", Cantilever);
        PowerExperiment onTwo = ofOneMode.With(TwoModes);
        var worst = WorstCase.Of(onTwo.Apparatus, tolerance: null, onTwo.Protocol);
        using var loop = new Loop("cantilever", ofOneMode);
        double real = loop.Power("1 1 20e-6 0 0 2");
        Assert.False(worst.IsStable);
        Assert.InRange(real, -200, -100);
        Assert.Equal(real, worst.Power!.Value, 5.0);
    }

    [ProgramFact("gcc")]
    public void A_bead_behind_a_photodiode_gives_what_is_promised()
    {
        PowerExperiment experiment = AsPower.LoadSource(
            "kalman", "oscillator.quality=1e-4", "oscillator.frequency=5 MHz", "oscillator.temperature=295", "oscillator.stiffness=4.07e-5",
            "feedback.interval=12.8 us", "feedback.position_noise=0.3 nm", "feedback.detector_bandwidth=12 kHz", "tolerance.gain=0.2");
        double inRelaxationTime = LinearTheory.Solve(experiment.Apparatus, experiment.Protocol)!.Power;
        double promised = inRelaxationTime / experiment.Scale.RelaxationTime(experiment.Apparatus.Quality)!.Value;
        using var loop = new Loop("bead", experiment);
        Assert.InRange(promised, 2000, Math.Tau * 500);
        Assert.Equal(promised, loop.Power(""), 0.1 * promised);
    }

    private sealed class Loop : IDisposable
    {
        private readonly TemporaryFolder folder = new();

        public Loop(string program, PowerExperiment experiment)
        {
            folder.Write("demon.h", TrapHeader.Format(experiment, "demon"));
            string source = Path.Combine(AppContext.BaseDirectory, "Trap", "Loops", $"{program}.c");
            CProgram.Execute(CProgram.Compiler!, "-O2", "-I", folder["."], source, "-lm", "-o", folder["loop"]);
        }

        public double Power(string arguments) => double.Parse(
            CProgram.Execute(folder["loop"], arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries)), CultureInfo.InvariantCulture);

        public void Dispose() => folder.Dispose();
    }
}
