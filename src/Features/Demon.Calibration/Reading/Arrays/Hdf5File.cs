using PureHDF;
using PureHDF.Filters;
using PureHDF.VOL.Native;

namespace Demon.Calibration.Reading.Arrays;

/// <summary>Lists the datasets and attributes of an HDF5 file. A MATLAB file of version 7.3 is one.</summary>
internal sealed class Hdf5File(FileContent content, Hdf5Stream stream, NativeFile root)
{
    private const int MostAttributes = 1000;

    static Hdf5File() => H5Filter.Register(new LzfFilter());

    public static void Read(Stream file, FileContent content)
    {
        var stream = new Hdf5Stream(file);
        stream.StartStep();
        NativeFile root = H5File.Open(stream);
        new Hdf5File(content, stream, root).Visit(root, "");
    }

    /// <summary>A single number or a short text, as text; otherwise null.</summary>
    private static string? ValueOf(IH5Attribute attribute)
    {
        if (attribute.Space.Type == H5DataspaceType.Null || attribute.Space.Dimensions.Any(length => length != 1)) return null;
        if (IsText(attribute.Type)) return attribute.Read<string[]>()[0];
        if (Hdf5Dataset.TypeOf(attribute.Type) is not { } type) return null;
        try
        {
            return NumberText.Exact(Hdf5Dataset.ReadNumber(attribute, type));
        }
        catch (Exception error) when (Hdf5Dataset.IsAboutByteOrder(error))
        {
            return null;
        }
    }

    private static bool IsText(IH5DataType type) => type.Class == H5DataTypeClass.VariableLength
        ? type.VariableLength.BaseType.Size == 1
        : type is { Class: H5DataTypeClass.String, Size: <= FileContent.LongestText };

    private void Visit(IH5Object entry, string path)
    {
        content.Visit(path);
        stream.StartStep();
        Dictionary<string, string> attributes = AttributesOf(entry);
        content.Statements.AddRange(attributes.Select(attribute => new Statement(path, attribute.Key, attribute.Value)));
        if (entry is NativeDataset dataset) Add(dataset, path, attributes);
        if (entry is IH5UnresolvedLink) content.Omit(path, "is a link to something that cannot be opened");
        if (entry is not IH5Group group) return;

        // MATLAB keeps the members of cells and the insides of objects in groups of its own.
        foreach (IH5Object child in group.Children().Where(child => child.Name is not ("#refs#" or "#subsystem#")))
        {
            Visit(child, Statement.PathOf(path, child.Name));
            stream.StartStep();
        }
    }

    private static Dictionary<string, string> AttributesOf(IH5Object entry)
    {
        Dictionary<string, string> values = new(StringComparer.OrdinalIgnoreCase);
        if (entry is IH5UnresolvedLink) return values;
        foreach (IH5Attribute attribute in entry.Attributes().Take(MostAttributes))
        {
            if (ValueOf(attribute) is { Length: <= FileContent.LongestText } value) values[attribute.Name] = value;
        }

        return values;
    }

    private void Add(NativeDataset dataset, string path, Dictionary<string, string> attributes)
    {
        if (dataset.Space.Type == H5DataspaceType.Null || attributes.ContainsKey("MATLAB_empty")) return;
        var data = new Hdf5Dataset(dataset, stream);
        string? matlabClass = attributes.GetValueOrDefault("MATLAB_class");
        if (data.Fault is { } fault)
        {
            content.Omit(path, fault);
        }
        else if (IsText(dataset.Type))
        {
            if (data.Shape.Items == 1) content.State(path, dataset.Read<string[]>()[0] ?? "");
        }
        else if (matlabClass == "char")
        {
            if (data.Shape.Items <= FileContent.LongestText)
                content.State(path, string.Concat(dataset.Read<ushort[]>().Select(code => (char)code)));
        }
        else if (dataset.Type.Class == H5DataTypeClass.Reference && data.Shape.Items <= FileContent.MaxEntries && dataset.Type.Size == 8)
        {
            foreach ((int index, NativeObjectReference1 member) in dataset.Read<NativeObjectReference1[]>().Index())
                Visit(root.Get(member), $"{path}/{index + 1}");
        }
        else
        {
            AddNumbers(data, path, attributes);
        }
    }

    private void AddNumbers(Hdf5Dataset data, string path, Dictionary<string, string> attributes)
    {
        // MATLAB stores an object as a few integers, and a complex number as a record.
        bool isObject = attributes.ContainsKey("MATLAB_object_decode");
        NumberField[] fields = [.. data.Fields()];
        if (isObject || fields is [] or [{ Name: "r" or "real" }, { Name: "i" or "imag" }])
        {
            content.Omit(path, "does not hold plain real numbers");
            return;
        }

        string unit = attributes.GetValueOrDefault("units") ?? attributes.GetValueOrDefault("unit") ?? "";
        double scale = NumberText.Parse(attributes.GetValueOrDefault("scale_factor", attributes.GetValueOrDefault("conversion", "1"))) ?? 1;
        double offset = NumberText.Parse(attributes.GetValueOrDefault("add_offset", "0")) ?? 0;
        foreach (NumberField entry in fields)
        {
            string own = entry.Name == "" ? path : $"{path}/{entry.Name}";
            ColumnLabel? label = unit == "" || entry.Name != "" ? null : ColumnLabel.Parse(Statement.NameOf(path)) with { Unit = unit };
            content.Add(own, data.Shape, index => data.Column(entry, index, scale, offset) with { Label = label }, unit);
        }
    }
}
