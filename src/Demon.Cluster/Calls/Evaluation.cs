namespace Demon.Cluster.Calls;

/// <summary>A question that is settled. It has either an answer, or the reason for its failure.</summary>
internal sealed record Evaluation(double[] Question, double[]? Answer, string? Failure);
