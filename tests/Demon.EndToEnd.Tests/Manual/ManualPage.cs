using System.Text.RegularExpressions;

namespace Demon.EndToEnd.Tests.Manual;

/// <summary>A fenced block of a page. A name after its language is the file in which the reader saves it.</summary>
internal sealed record CodeBlock(string Language, string FileName, string Text);

/// <summary>A page of the manual, as it stands in the checkout.</summary>
/// <param name="Name">Its path from the repository's root, with forward slashes.</param>
internal sealed partial record ManualPage(string Name)
{
    public static string Root { get; } = FindRoot();

    public static IEnumerable<ManualPage> All =>
        Directory.GetFiles(Path.Combine(Root, "docs"), "*.md", SearchOption.AllDirectories)
            .Select(At).Append(new("README.md")).OrderBy(page => page.Name, StringComparer.Ordinal);

    public string Text => File.ReadAllText(Path.Combine(Root, Name)).ReplaceLineEndings("\n");

    public IEnumerable<CodeBlock> Blocks =>
        Fence().Matches(Text).Select(match => new CodeBlock(match.Groups[1].Value, match.Groups[2].Value, match.Groups[3].Value));

    /// <summary>The targets of its links and pictures, as full paths and anchors. Addresses on the web are left out.</summary>
    public IEnumerable<(string Path, string Anchor)> Links => Link().Matches(Prose).Select(match =>
    {
        string own = Path.Combine(Root, Name), target = match.Groups[1].Value;
        return (Path.GetFullPath(target == "" ? own : Path.Combine(Path.GetDirectoryName(own)!, target)), match.Groups[2].Value);
    });

    /// <summary>The anchors of its headings, as GitHub makes them.</summary>
    public IEnumerable<string> Anchors => Heading().Matches(Prose).Select(match => string.Concat(
        match.Groups[1].Value.ToLowerInvariant().Replace(' ', '-').Where(letter => char.IsLetterOrDigit(letter) || letter is '-' or '_')));

    private string Prose => Fence().Replace(Text, "");

    public static ManualPage At(string path) => new(Path.GetRelativePath(Root, path).Replace('\\', '/'));

    public bool IsIn(string folder) => Name.StartsWith($"docs/{folder}/", StringComparison.Ordinal);

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "Demon.Cluster.sln")))
            folder = folder.Parent ?? throw new DirectoryNotFoundException("The tests of the manual must run inside the checkout.");
        return folder.FullName;
    }

    [GeneratedRegex(@"^ *```(\w*) ?(\S*)\n(.*?)^ *```$", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Fence();

    [GeneratedRegex("""(?:\]\(|src=")(?!https?:)([^)"#]*)#?([^)"]*)""")]
    private static partial Regex Link();

    [GeneratedRegex("^#+ (.*)$", RegexOptions.Multiline)]
    private static partial Regex Heading();
}
