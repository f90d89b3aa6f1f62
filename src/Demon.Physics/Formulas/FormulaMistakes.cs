namespace Demon.Physics.Formulas;

/// <summary>A text is one value, comparisons joined by and and or, or a single comparison that may be an equation.</summary>
internal enum FormulaForm
{
    Value,
    Condition,
    Comparison,
}

/// <summary>Puts into words why a formula could not be read.</summary>
internal static class FormulaMistakes
{
    private const string Operators = "+-*/^−–·⋅×∗<>≤≥=(,";
    private const string OneComparison = "A requirement has one comparison, with <=, >= or =. Write a second as another item of the list.";
    private const string Superscripts = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻";

    /// <summary>Checks the length and the brackets before the parser, which recurses, sees the text.</summary>
    public static void CheckSize(string text)
    {
        if (string.IsNullOrWhiteSpace(text)) throw new FormulaException(1, "The formula is empty.");
        if (text.Length > FormulaParser.MaxLength)
        {
            throw new FormulaException(FormulaParser.MaxLength + 1, $"A formula has at most {FormulaParser.MaxLength} characters.");
        }

        Stack<int> open = [];
        for (int column = 1; column <= text.Length; column++)
        {
            if (text[column - 1] == '(') open.Push(column);
            if (text[column - 1] == ')' && !open.TryPop(out _)) throw new FormulaException(column, "This bracket was never opened.");
            if (open.Count > FormulaParser.MaxNesting)
            {
                throw new FormulaException(column, $"Brackets nest at most {FormulaParser.MaxNesting} deep.");
            }
        }

        if (open.TryPeek(out int unclosed)) throw new FormulaException(unclosed, "This bracket is never closed.");
    }

    public static FormulaException Unknown(int column, string name, IReadOnlyList<string> known) => name.ToLowerInvariant() switch
    {
        "ln" => new(column, "ln is not known. Did you mean log? It is the natural logarithm."),
        "sgn" => new(column, "sgn is not known. Did you mean sign?"),
        "cosh" => new(column, "cosh is not known. Write (exp(x) + exp(-x))/2."),
        "sinh" => new(column, "sinh is not known. Write (exp(x) - exp(-x))/2."),
        "tan" => new(column, "tan is not known. Write sin(x)/cos(x)."),
        "log10" => new(column, "log10 is not known. Write log(x)/log(10)."),
        "log2" => new(column, "log2 is not known. Write log(x)/log(2)."),
        "pow" => new(column, "pow is not known. Write a power as x^2."),
        "e" => new(column, "e is not known. Write a power of e as exp(x)."),
        "π" => new(column, "π is not known. Did you mean pi?"),
        _ => new(column, $"{name} is not known.") { UnknownName = name, KnownNames = known },
    };

    /// <summary>The grammar could not go on at this offset.</summary>
    public static FormulaException Unexpected(string text, int offset, FormulaForm form) => new(offset + 1, Explain(text, offset, form));

    private static string Explain(string text, int offset, FormulaForm form)
    {
        bool isCondition = form == FormulaForm.Condition;
        bool isComparison = form == FormulaForm.Comparison;
        string before = text[..offset].TrimEnd();
        bool needsOperand = before.Length == 0 || Operators.Contains(before[^1], StringComparison.Ordinal);
        if (offset == text.Length)
        {
            if (isComparison && !needsOperand) return "A comparison is missing. Add <=, >= or =, and a value.";
            return isCondition && !needsOperand ? "A comparison is missing, as in x < 0." : "The formula ends too soon.";
        }

        char found = text[offset];
        if (needsOperand && found != '=' && (found == ')' || Operators.Contains(found, StringComparison.Ordinal)))
        {
            return "A number, a name or an opening bracket is missing here.";
        }

        return found switch
        {
            ',' => "A comma only separates the arguments of min and max. Write decimals with a point.",
            '[' or ']' or '{' or '}' => "Use round brackets.",
            '|' or '&' when isCondition => "Join comparisons with the words and and or, and write an absolute value as abs(x).",
            '|' => "Write an absolute value as abs(x).",
            _ when Superscripts.Contains(found, StringComparison.Ordinal) => "Only ², ³ and ⁴ may be raised. Write other powers as x^6.",
            '=' or '<' or '>' or '≤' or '≥' or '&' when isComparison => OneComparison,
            _ when isComparison && text[offset..].StartsWith("and ", StringComparison.OrdinalIgnoreCase) => OneComparison,
            '=' when isCondition => "Compare with <, >, <= or >=.",
            '=' => "Write only what follows the equals sign.",
            '<' or '>' or '≤' or '≥' => "A comparison cannot stand here. Use sign, min or max.",
            ')' when isCondition => "A comparison is missing, as in x < 0.",
            _ when char.IsLetterOrDigit(found) || found is '(' or '.' => "An operator is missing here. To multiply, write *.",
            _ => $"The character U+{(int)found:X4} cannot stand here.",
        };
    }
}
