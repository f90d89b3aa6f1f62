using System.Reflection.Emit;
using Demon.Physics.Kernel.Vectors;
using Demon.Physics.Protocols;

namespace Demon.Physics.Kernel.Rules;

/// <summary>
/// Turns a <see cref="Layer"/> into machine code. The work is cut into tiles of four units by a few registers of lanes, whose sums are
/// independent and stay in registers. A small layer has no loop but that over the lanes. The width of a register changes the order of the
/// work alone, and never an operation that a lane sees.
/// </summary>
internal sealed class LayerCompiler(Layer layer, VectorCode code)
{
    private const int UnitsOfTile = 4;
    private const int SourcesOfChunk = 8;
    private const int MostTilesWrittenOut = 2;
    private const int MostRowsWrittenOut = 12;

    // The registers of lanes in a tile. Its sums take half of all that the processor has.
    private readonly int registers = layer.Bits == 512 ? 4 : 2;

    /// <summary>With few sources there is too little other work to hide the divisions, which are slow.</summary>
    private bool SharesDivisions => layer.Kind == LayerKind.Normalised || layer.FanIn <= SourcesOfChunk;

    public static LayerCode Compile(Layer layer)
    {
        // The first argument is the delegate's target. It is unused, but a delegate is quicker to call with one.
        Type pointer = typeof(float).MakePointerType();
        Type[] parameters = [typeof(object), pointer, pointer, pointer];
        var method = new DynamicMethod($"{layer.Kind}Layer", typeof(void), parameters, typeof(Layer).Module) { InitLocals = false };
        ILGenerator instructions = method.GetILGenerator();
        new LayerCompiler(layer, new VectorCode(instructions, layer.Bits)).EmitLayer();
        instructions.Emit(OpCodes.Ret);
        return method.CreateDelegate<LayerCode>(layer);
    }

    private void EmitLayer()
    {
        Address weights = code.Argument(1);
        Address sources = code.Argument(2);
        Address targets = code.Argument(3);
        int lanes = layer.IsActivated ? layer.Stride : Ensemble.Lanes;
        int step = registers * code.Count;
        code.Repeat(lanes / step, mostWrittenOut: 1, [(sources, step), (targets, step)], lane =>
            ForEachTile(weights, lane[1], (units, ofTile, rows) => EmitTile(units, ofTile, lane[0], rows)));
        if (layer.Kind != LayerKind.Normalised) return;

        // Separate passes keep each chain of dependent operations short, so that the processor overlaps many.
        code.Repeat(lanes / code.Count, mostWrittenOut: 1, [(targets, code.Count)], lane => EmitScale(lane[0]));
        code.Repeat(lanes / code.Count, mostWrittenOut: 1, [(targets, code.Count)], lane => EmitNormalised(weights, lane[0]));
    }

    /// <summary>The callback gets each tile's number of units, its first weight and its first row of targets.</summary>
    private void ForEachTile(Address weights, Address targets, Action<int, Address, Address> emit)
    {
        int tiles = layer.Units / UnitsOfTile;
        (Address, int)[] walks = [(weights, UnitsOfTile * layer.WeightsOfUnit), (targets, UnitsOfTile * layer.Stride)];
        code.Repeat(tiles, MostTilesWrittenOut, walks, tile => emit(UnitsOfTile, tile[0], tile[1]));

        int done = tiles * UnitsOfTile;
        if (done < layer.Units) emit(layer.Units - done, weights + done * layer.WeightsOfUnit, targets + done * layer.Stride);
    }

    private void EmitTile(int units, Address weights, Address sources, Address targets)
    {
        Variable[][] sums = StartSums(units, weights, sources, targets);
        int chunks = (layer.FanIn - 1) / SourcesOfChunk;
        (Address, int)[] walks = [(weights + 1, SourcesOfChunk), (sources + layer.Stride, SourcesOfChunk * layer.Stride)];
        code.Repeat(chunks, mostWrittenOut: 1, walks, chunk => AddSources(sums, SourcesOfChunk, chunk[0], chunk[1]));

        int done = 1 + chunks * SourcesOfChunk;
        AddSources(sums, layer.FanIn - done, weights + done, sources + done * layer.Stride);
        for (int register = 0; register < registers; register++)
        {
            Variable[] column = Array.ConvertAll(sums, ofUnit => ofUnit[register]);
            Address rows = targets + register * code.Count;
            if (layer.Kind is LayerKind.Hidden or LayerKind.Bounded) StoreActivated(column, limit: layer.Kind == LayerKind.Hidden, rows);
            else Store(column, rows);
        }
    }

    /// <summary>The sums of a tile after its first source, unit by unit and then register by register.</summary>
    private Variable[][] StartSums(int units, Address weights, Address sources, Address targets)
    {
        // An output's bias cancels between the two passes.
        bool hasBias = layer.Bias && (layer.IsActivated || !layer.Mirrored);
        Variable[] values = LoadSource(sources);
        var sums = new Variable[units][];
        for (int unit = 0; unit < units; unit++)
        {
            Address ofUnit = weights + unit * layer.WeightsOfUnit;
            Variable weight = code.Keep(code.Splat(ofUnit));
            Variable? bias = hasBias ? code.Keep(code.Splat(ofUnit + layer.FanIn)) : null;
            sums[unit] = new Variable[registers];
            for (int register = 0; register < registers; register++)
            {
                Operand? start = layer.Kind == LayerKind.Added ? code.Load(targets + unit * layer.Stride + register * code.Count) : bias;
                sums[unit][register] = code.Keep(start is null ? weight * values[register] : code.Fma(weight, values[register], start));
            }
        }

        return sums;
    }

    private void AddSources(Variable[][] sums, int count, Address weights, Address sources)
    {
        for (int source = 0; source < count; source++)
        {
            Variable[] values = LoadSource(sources + source * layer.Stride);
            for (int unit = 0; unit < sums.Length; unit++)
            {
                Variable weight = code.Keep(code.Splat(weights + unit * layer.WeightsOfUnit + source));
                for (int register = 0; register < registers; register++)
                {
                    Variable sum = sums[unit][register];
                    sum.Set(code.Fma(weight, values[register], sum));
                }
            }
        }
    }

    /// <summary>A mirrored network's output reads the difference between the two passes, which makes it exactly odd.</summary>
    private Variable[] LoadSource(Address row)
    {
        var values = new Variable[registers];
        for (int register = 0; register < registers; register++)
        {
            Address lanes = row + register * code.Count;
            bool isDifference = layer is { Kind: LayerKind.Output, Mirrored: true };
            values[register] = code.Keep(isDifference ? code.Load(lanes) - code.Load(lanes + Ensemble.Lanes) : code.Load(lanes));
        }

        return values;
    }

    /// <summary>Puts what the sums must be multiplied by into the spare row.</summary>
    private void EmitScale(Address rows)
    {
        Variable first = code.Keep(code.Load(rows));
        Variable squares = code.Keep(first * first);
        code.Repeat(layer.Units - 1, MostRowsWrittenOut, [(rows + layer.Stride, layer.Stride)], row =>
        {
            Variable sum = code.Keep(code.Load(row[0]));
            squares.Set(code.Fma(sum, sum, squares));
        });

        // 1/(√(squares/n) + floor), with √n taken out.
        double root = Math.Sqrt(layer.Units);
        Operand deviation = code.Sqrt(squares) + code.Constant((float)(root * NetworkShape.NormFloor));
        code.Store(code.Constant((float)(root * Activation.InputScale)) / deviation, rows + layer.Units * layer.Stride);
    }

    private void EmitNormalised(Address weights, Address rows)
    {
        // Of n numbers whose mean square is 1, none is above √n.
        bool mayPassLimit = layer.Units >= TanhFit.Limit * TanhFit.Limit;
        Variable scale = code.Keep(code.Load(rows + layer.Units * layer.Stride));
        ForEachTile(weights, rows, (units, _, tile) =>
        {
            Variable[] scaled = [.. Enumerable.Range(0, units).Select(unit => code.Keep(scale * code.Load(tile + unit * layer.Stride)))];
            StoreActivated(scaled, mayPassLimit, tile);
        });
    }

    private void StoreActivated(Variable[] sums, bool limit, Address rows)
    {
        if (limit) sums = Array.ConvertAll(sums, sum => code.Keep(code.Clamp(sum, Activation.Limit)));
        int paired = SharesDivisions ? sums.Length / 2 * 2 : 0;
        for (int unit = 0; unit < paired; unit += 2)
        {
            (Operand first, Operand second) = Activation.OfPair(code, sums[unit], sums[unit + 1]);
            Store([first, second], rows + unit * layer.Stride);
        }

        for (int unit = paired; unit < sums.Length; unit++) code.Store(Activation.Of(code, sums[unit]), rows + unit * layer.Stride);
    }

    private void Store(Operand[] ofUnits, Address rows)
    {
        for (int unit = 0; unit < ofUnits.Length; unit++) code.Store(ofUnits[unit], rows + unit * layer.Stride);
    }
}
