namespace Demon.EndToEnd.Tests.Manual;

/// <summary>The commands of the README and the guides work as they stand, at small sizes. They need python3.</summary>
public sealed class GuideTests
{
    [UnixFact]
    public async Task The_commands_succeed_and_print_the_lines_that_are_shown()
    {
        foreach (ManualPage page in ManualPage.All.Where(page => page.Name == "README.md" || page.IsIn("guides")))
        {
            using var reader = new Reader();
            string printed = await reader.FollowAsync(page);
            Assert.NotEqual("", printed);

            // The numbers differ at small sizes, so only the label of each line is compared. A process's name is no label.
            IEnumerable<string> labels = page.Blocks.Where(block => block.Language == "text")
                .SelectMany(block => block.Text.Split('\n')).Select(line => line.Split("  ")[0]).Where(label => !label.Any(char.IsDigit));
            foreach (string label in labels) Assert.True(printed.Contains(label, StringComparison.Ordinal), $"{page.Name}: no '{label}'.");
        }
    }
}
