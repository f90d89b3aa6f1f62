using System.Collections.Concurrent;
using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;

namespace Demon.Physics.Kernel.Vectors;

/// <summary>
/// Writes a method that computes on registers of singles, with the same operations as <see cref="ISimd{TSelf, T}"/>. It calls the runtime's
/// intrinsics directly, since long code through wrappers would exhaust the compiler's inlining.
/// </summary>
internal sealed class VectorCode(ILGenerator code, int bits)
{
    private const int WidestBytes = 64;

    // Where each constant lies, as the widest register. Like the code that reads them, they last as long as the process.
    private static readonly ConcurrentDictionary<float, nint> Constants = new();
    private static readonly ConcurrentDictionary<(Type Owner, string Name), MethodInfo> Methods = new();

    private readonly Type functions = VectorWidth.Of(bits).Intrinsics;
    private readonly Type integers = VectorWidth.Of(bits).Register.MakeGenericType(typeof(int));

    public Type Register { get; } = VectorWidth.Of(bits).Register.MakeGenericType(typeof(float));

    /// <summary>The singles in a register.</summary>
    public int Count => bits / 32;

    /// <summary>It is read from memory at each use. The compiler would otherwise keep it in a register, which a sum needs more.</summary>
    public Operand Constant(float value) => new(this, () =>
    {
        code.Emit(OpCodes.Ldc_I8, (long)Constants.GetOrAdd(value, Allocate));
        code.Emit(OpCodes.Conv_I);
        code.Emit(OpCodes.Call, Function("Load"));
    });

    /// <summary>The single at an address, in every element.</summary>
    public Operand Splat(Address address) => Splat(() =>
    {
        Push(address);
        code.Emit(OpCodes.Ldind_R4);
    });

    /// <summary>Unlike a <see cref="Constant"/>, this may stay in a register.</summary>
    public Operand Splat(float value) => Splat(() => code.Emit(OpCodes.Ldc_R4, value));

    public Operand Local(LocalBuilder local) => new(this, () => code.Emit(OpCodes.Ldloc, local));

    public Operand Load(Address address) => new(this, () =>
    {
        Push(address);
        code.Emit(OpCodes.Call, Function("Load"));
    });

    public void Store(Operand value, Address address)
    {
        value.Push();
        StorePushed(address);
    }

    /// <summary>Stores the value that was pushed last.</summary>
    public void StorePushed(Address address)
    {
        Push(address);
        code.Emit(OpCodes.Call, Function("Store"));
    }

    /// <summary>a × b + c, rounded once.</summary>
    public Operand Fma(Operand a, Operand b, Operand c) =>
        Call(Method(functions, "FusedMultiplyAdd", Register, Register, Register), a, b, c);

    public Operand Sqrt(Operand a) => Call(Function("Sqrt"), a);

    public Operand Abs(Operand a) => Call(Function("Abs"), a);

    /// <summary>Gives a mask for <see cref="Choose"/>.</summary>
    public Operand Less(Operand a, Operand b) => Call(Function("LessThan"), a, b);

    /// <remarks>A blend is one instruction even for a mask that is used twice, where the portable choice takes three.</remarks>
    public Operand Choose(Operand mask, Operand chosen, Operand otherwise)
    {
        Type? blends = bits == 512 && Avx512F.IsSupported ? typeof(Avx512F) : bits == 256 && Avx.IsSupported ? typeof(Avx) : null;
        return blends is null
            ? Call(Function("ConditionalSelect"), mask, chosen, otherwise)
            : Call(Method(blends, "BlendVariable", Register, Register, Register), otherwise, chosen, mask);
    }

    public Operand SubtractBits(Operand a, Operand b) =>
        AsSingles(Call(Method(integers, "op_Subtraction", integers, integers), AsIntegers(a), AsIntegers(b)));

    public Operand ShiftLeft(Operand a, int places) => Shift("op_LeftShift", a, places);

    public Operand ShiftRight(Operand a, int places) => Shift("op_RightShift", a, places);

    public Operand FromBits(Operand a) => Call(Method(functions, "ConvertToSingle", integers), AsIntegers(a));

    /// <summary>Limits a to ±limit. NaN stays NaN.</summary>
    public Operand Clamp(Operand a, float limit) =>
        Call(Function("MinNative"), Constant(limit), Call(Function("MaxNative"), Constant(-limit), a));

    public Operand Operator(string name, Operand a, Operand b) => Call(Method(Register, name, Register, Register), a, b);

    /// <summary>Computes a value now, into a new variable.</summary>
    public Variable Keep(Operand value)
    {
        LocalBuilder local = code.DeclareLocal(Register);
        var variable = new Variable(this, push: () => code.Emit(OpCodes.Ldloc, local), pop: () => code.Emit(OpCodes.Stloc, local));
        variable.Set(value);
        return variable;
    }

    /// <summary>One of the method's arguments, which is a pointer to singles.</summary>
    public Address Argument(short index)
    {
        LocalBuilder pointer = code.DeclareLocal(typeof(nint));
        code.Emit(OpCodes.Ldarg, index);
        code.Emit(OpCodes.Stloc, pointer);
        return new Address(pointer, 0);
    }

    /// <summary>
    /// Runs a body so many times, with addresses that each go on by their own number of singles. A short loop is written out instead.
    /// </summary>
    public void Repeat(int times, int mostWrittenOut, (Address Start, int Stride)[] walks, Action<Address[]> body)
    {
        if (times <= mostWrittenOut)
        {
            for (int time = 0; time < times; time++) body(Array.ConvertAll(walks, walk => walk.Start + time * walk.Stride));
            return;
        }

        Address[] present = Array.ConvertAll(walks, walk => Keep(walk.Start));
        Address end = Keep(walks[0].Start + times * walks[0].Stride);
        Label again = code.DefineLabel();
        code.MarkLabel(again);
        body(present);
        for (int i = 0; i < walks.Length; i++)
        {
            Push(present[i] + walks[i].Stride);
            code.Emit(OpCodes.Stloc, present[i].Pointer);
        }

        Push(present[0]);
        Push(end);
        code.Emit(OpCodes.Blt_Un, again);
    }

    private static MethodInfo Method(Type owner, string name, params Type[] parameters) =>
        Methods.GetOrAdd((owner, name), _ => owner.GetMethod(name, parameters)!);

    private static unsafe nint Allocate(float value)
    {
        void* memory = NativeMemory.AlignedAlloc(WidestBytes, WidestBytes);
        new Span<float>(memory, WidestBytes / sizeof(float)).Fill(value);
        return (nint)memory;
    }

    private Address Keep(Address address)
    {
        LocalBuilder pointer = code.DeclareLocal(typeof(nint));
        Push(address);
        code.Emit(OpCodes.Stloc, pointer);
        return new Address(pointer, 0);
    }

    private void Push(Address address)
    {
        code.Emit(OpCodes.Ldloc, address.Pointer);
        if (address.Singles == 0) return;
        code.Emit(OpCodes.Ldc_I4, address.Singles * sizeof(float));
        code.Emit(OpCodes.Add);
    }

    private Operand Call(MethodInfo method, params Operand[] operands) => new(this, () =>
    {
        foreach (Operand operand in operands) operand.Push();
        code.Emit(OpCodes.Call, method);
    });

    private Operand Splat(Action pushSingle) => Call(Method(functions, "Create", typeof(float)), new Operand(this, pushSingle));

    private Operand Shift(string name, Operand a, int places) => AsSingles(
        Call(Method(integers, name, integers, typeof(int)), AsIntegers(a), new Operand(this, () => code.Emit(OpCodes.Ldc_I4, places))));

    private Operand AsIntegers(Operand a) => Call(Function("AsInt32"), a);

    private Operand AsSingles(Operand a) => Call(Function("AsSingle", element: typeof(int)), a);

    /// <summary>Finds a generic intrinsic, by default for singles.</summary>
    private MethodInfo Function(string name, Type? element = null) => Methods.GetOrAdd((functions, name), _ =>
    {
        var overloads = (MethodInfo[])functions.GetMember(name, MemberTypes.Method, BindingFlags.Public | BindingFlags.Static);
        return overloads.First(method => method.IsGenericMethod).MakeGenericMethod(element ?? typeof(float));
    });
}

/// <summary>A place in memory: a pointer of the method, and so many singles further on.</summary>
internal sealed record Address(LocalBuilder Pointer, int Singles)
{
    public static Address operator +(Address address, int singles) => new(address.Pointer, address.Singles + singles);
}

/// <summary>An expression of <see cref="VectorCode"/>. It is computed anew wherever it is used.</summary>
internal class Operand(VectorCode code, Action push)
{
    private readonly VectorCode code = code;

    public static Operand operator +(Operand a, Operand b) => a.code.Operator("op_Addition", a, b);

    public static Operand operator -(Operand a, Operand b) => a.code.Operator("op_Subtraction", a, b);

    public static Operand operator *(Operand a, Operand b) => a.code.Operator("op_Multiply", a, b);

    public static Operand operator /(Operand a, Operand b) => a.code.Operator("op_Division", a, b);

    public static Operand operator ^(Operand a, Operand b) => a.code.Operator("op_ExclusiveOr", a, b);

    public void Push() => push();
}

/// <summary>A register that holds a value until it is set again.</summary>
internal sealed class Variable(VectorCode code, Action push, Action pop) : Operand(code, push)
{
    public void Set(Operand value)
    {
        value.Push();
        pop();
    }
}
