using Demon.Benchmarks.Calibration;
using Demon.Benchmarks.Cluster;
using Demon.Benchmarks.Kernel;
using Demon.Benchmarks.Programs;
using Demon.Benchmarks.Reports;
using Demon.Benchmarks.Search;
using Demon.Benchmarks.Search.Bbob;

Demon.Cli.Features.Install();

// Each benchmark takes the arguments after its name and prints what it measured.
Dictionary<string, Func<string[], Task>> benchmarks = new()
{
    ["kernel"] = KernelBenchmark.RunAsync,
    ["formulas"] = FormulaBenchmark.RunAsync,
    ["erasure"] = FormulaBenchmark.RunAsync,
    ["erasure-front"] = ErasureFront.RunAsync,
    ["sizes"] = SizeBenchmark.RunAsync,
    ["commands"] = CommandBenchmark.RunAsync,
    ["job"] = JobBenchmark.RunAsync,
    ["cluster"] = ClusterBenchmark.RunAsync,
    ["programs"] = ProgramBenchmark.RunAsync,
    ["targets"] = TargetBenchmark.RunAsync,
    ["optimiser"] = OptimiserBenchmark.RunAsync,
    ["bbob"] = BbobBenchmark.RunAsync,
    ["algorithms"] = AlgorithmBenchmark.RunAsync,
    ["apparatuses"] = RandomApparatuses.RunAsync,
    ["potentials"] = RandomPotentials.RunAsync,
    ["trap-as-memory"] = TrapAsMemory.RunAsync,
    ["reproduction"] = ReproductionBenchmark.RunAsync,
    ["analysis"] = AnalysisBenchmark.RunAsync,
    ["calibration"] = CalibrationBenchmark.RunAsync,
    ["calibration-coverage"] = CalibrationCoverage.RunAsync,
    ["calibration-peaks"] = CalibrationPeaks.RunAsync,
};

if (args.Length == 0 || !benchmarks.TryGetValue(args[0], out Func<string[], Task>? benchmark))
{
    Console.Error.WriteLine($"Name a benchmark: {string.Join(", ", benchmarks.Keys)}.");
    return 2;
}

await benchmark(args[1..]);
return Environment.ExitCode;
