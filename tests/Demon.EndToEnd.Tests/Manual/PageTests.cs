using System.CommandLine;
using System.Text.RegularExpressions;
using Demon.Cli.Infrastructure;
using Demon.Experiments.Scenarios;
using Demon.Experiments.Settings;

namespace Demon.EndToEnd.Tests.Manual;

/// <summary>The manual's links, its length, and whether its reference has all that the program accepts.</summary>
public sealed class PageTests
{
    private const int MostWords = 15_000;

    private static readonly string Reference =
        string.Join('\n', ManualPage.All.Where(page => page.IsIn("reference")).Select(page => page.Text));

    [Fact]
    public void Every_link_and_anchor_resolves()
    {
        static bool Resolves((string Path, string Anchor) link) =>
            Path.Exists(link.Path) && (link.Anchor == "" || ManualPage.At(link.Path).Anchors.Contains(link.Anchor));
        AssertNone(ManualPage.All.SelectMany(
            page => page.Links.Where(link => !Resolves(link)).Select(link => $"{page.Name}: {link.Path}#{link.Anchor}")));
    }

    [Fact]
    public void The_readme_links_to_every_page()
    {
        var readme = new ManualPage("README.md");
        AssertNone(ManualPage.All.Except([readme, .. readme.Links.Select(link => ManualPage.At(link.Path))]).Select(page => page.Name));
    }

    [Fact]
    public void The_pages_that_are_read_through_stay_short()
    {
        int words = ManualPage.All.Where(page => !page.IsIn("reference") && !page.IsIn("evidence"))
            .Sum(page => page.Text.Split([' ', '\n'], StringSplitOptions.RemoveEmptyEntries).Length);
        Assert.InRange(words, 1, MostWords - 1);
    }

    [Fact]
    public void The_reference_has_every_command_and_option()
    {
        Command[] commands =
        [
            .. typeof(DemonCommand).Assembly.GetTypes().Where(type => type.IsSubclassOf(typeof(DemonCommand)) && !type.IsAbstract)
                .Select(type => (Command)Activator.CreateInstance(type)!),
        ];
        Assert.NotEmpty(commands);
        string[] rows = [.. Reference.Split('\n').Where(line => line.StartsWith('|'))];
        AssertNone(commands.Select(command => $"demon {command.Name}").Where(name => !rows.Any(row => Names(row, name))));
        AssertNone(commands.SelectMany(command => command.Options).Select(option => option.Name).Where(name => !Names(Reference, name)));
    }

    [Fact]
    public void The_reference_has_every_key() =>
        AssertNone(ScenarioTable.All.SelectMany(scenario => scenario.Keys).Where(key => !IsListed(key)).Select(key => key.Name));

    [Fact]
    public void The_gallery_has_every_preset()
    {
        string gallery = new ManualPage("docs/start/gallery.md").Text;
        AssertNone(ScenarioTable.All.SelectMany(scenario => scenario.Presets).Where(preset => !Names(gallery, $"demon train {preset}")));
    }

    /// <summary>A key may stand with its whole name, or with its last part under the heading of its section.</summary>
    private static bool IsListed(Key key) =>
        Names(Reference, key.Name.Replace(Key.AnyName, "NAME", StringComparison.Ordinal)) ||
        Reference.Split("\n#").Any(part => part.StartsWith($"## [{key.Section}]", StringComparison.Ordinal) && Names(part, key.Leaf));

    /// <summary>Whether a piece of code in the text starts with exactly this name.</summary>
    private static bool Names(string text, string name) => Regex.IsMatch(text, $"`{Regex.Escape(name)}[` ]");

    private static void AssertNone(IEnumerable<string> faults)
    {
        string listed = string.Join('\n', faults.Distinct());
        Assert.True(listed == "", $"The manual lacks these:\n{listed}");
    }
}
