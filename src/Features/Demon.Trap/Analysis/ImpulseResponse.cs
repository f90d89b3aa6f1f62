using Demon.Physics;
using Demon.Physics.Protocols;

namespace Demon.Trap.Analysis;

/// <summary>How a linear protocol with a state weighs the past.</summary>
internal static class ImpulseResponse
{
    private const int Shortest = 8;
    private const int Longest = 2000;

    // Weights below this share of an input's largest end the response.
    private const double Negligible = 0.005;

    /// <summary>For each input, its weight in the new trap at each age from 0 on. All have the same length.</summary>
    public static double[][] Of(Protocol protocol)
    {
        double[][] responses = [.. Enumerable.Range(0, protocol.Shape.Inputs.Count).Select(input => OfInput(protocol, input))];
        int length = Math.Max(Shortest, responses.Max(LengthThatMatters));
        return [.. responses.Select(response => response[..length])];
    }

    private static double[] OfInput(Protocol protocol, int input)
    {
        ProtocolShape shape = protocol.Shape;
        double[] inputs = new double[shape.Inputs.Count];
        double[] state = new double[shape.StateCount];
        double[] response = new double[Longest];
        for (int age = 0; age < Longest; age++)
        {
            inputs[input] = age == 0 ? 1 : 0;
            shape.Step(protocol.Parameters, inputs, state, response.AsSpan(age, 1));
        }

        return response;
    }

    private static int LengthThatMatters(double[] response)
    {
        double largest = response.Max(Math.Abs);
        return Array.FindLastIndex(response, weight => Math.Abs(weight) > Negligible * largest) + 1;
    }
}
