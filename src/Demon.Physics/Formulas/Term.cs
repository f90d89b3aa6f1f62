namespace Demon.Physics.Formulas;

/// <summary>Says what a <see cref="Term"/> computes. Where an operation needs an index or a count, it is the term's value.</summary>
internal enum Operation
{
    Number,

    /// <summary>A row that each trajectory carries along: a variable of a <see cref="StateLayout"/>, or a sum.</summary>
    State,
    Control,

    /// <summary>A control as it was before its last change.</summary>
    PreviousControl,

    /// <summary>A constant of the integrator.</summary>
    Setting,

    /// <summary>A standard normal number, new at each step of the integrator.</summary>
    Noise,

    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Abs,
    Sign,
    Sqrt,
    Exp,
    Log,
    Sin,
    Cos,
    Tanh,

    /// <summary>A condition, for <see cref="Choose"/> alone.</summary>
    Less,

    /// <summary>The second operand where the first holds, and otherwise the third.</summary>
    Choose,

    /// <summary>a × b + c, rounded once.</summary>
    Fma,

    // The rest work on the bits of single-precision numbers. Only the kernel's series use them.
    Xor,
    SubtractBits,
    ShiftLeft,
    ShiftRight,
    FromBits,
}

/// <summary>A term is a node of a formula. Equal terms of one <see cref="TermGraph"/> are one object. The operators simplify.</summary>
internal sealed class Term(TermGraph graph, int id, Operation operation, double value, Term[] operands)
{
    public TermGraph Graph { get; } = graph;

    /// <summary>It is larger than that of any operand.</summary>
    public int Id { get; } = id;

    public Operation Operation { get; } = operation;

    public double Value { get; } = value;

    public int Index => (int)Value;

    public IReadOnlyList<Term> Operands { get; } = operands;

    /// <summary>Says whether it depends on the particle, and so may change while the controls stay as they are.</summary>
    public bool Moves { get; } = operation is Operation.State or Operation.Noise || operands.Any(operand => operand.Moves);

    public bool ReadsControls { get; } =
        operation is Operation.Control or Operation.PreviousControl || operands.Any(operand => operand.ReadsControls);

    public bool IsNumber => Operation == Operation.Number;

    public Term this[int operand] => Operands[operand];

    public static Term operator +(Term a, Term b) => Algebra.Add(a, b);

    public static Term operator -(Term a, Term b) => Algebra.Add(a, -b);

    public static Term operator -(Term a) => -1 * a;

    public static Term operator *(Term a, Term b) => Algebra.Multiply(a, b);

    public static Term operator *(double a, Term b) => Algebra.Multiply(b.Graph.Number(a), b);

    public static Term operator /(Term a, Term b) => Algebra.Divide(a, b);

    public bool Is(double number) => IsNumber && Value == number;
}
