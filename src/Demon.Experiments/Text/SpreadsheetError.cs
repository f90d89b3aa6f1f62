namespace Demon.Experiments.Text;

/// <summary>What a spreadsheet writes in place of a number that it lacks. It starts with #, and is no comment.</summary>
internal static class SpreadsheetError
{
    /// <summary>A regular expression for such a cell, without its first #.</summary>
    public const string AfterMark = $"(?:{WithEndMark}|N/A|(?:{NotAvailable})(?={EndOfCell})|{TooNarrow})";

    // These are #DIV/0!, #NAME?, #WERT!, #ДЕЛ/0! and #¡VALOR!, among others.
    private const string WithEndMark = @"[¡¿]?[\p{Lu}/0][\p{Lu}/0_.]*[!?]";

    // In many languages #N/A has no end mark, as in #N/D and #Н/Д.
    private const string NotAvailable = @"\p{Lu}/\p{Lu}|NV|YOK|HIÁNYZIK|NEDOSTUPNÝ|NENÍ_K_DISPOZICI|GETTING_DATA";

    private const string EndOfCell = @"[ ]*(?:$|[,;|\t""])|[ ]+[-+−#\d]";

    // A column that is too narrow shows #####. Without a next cell, that is a ruled line.
    private const string TooNarrow = @"\#{2,}(?=[,;|\t][-+−#\d])";
}
