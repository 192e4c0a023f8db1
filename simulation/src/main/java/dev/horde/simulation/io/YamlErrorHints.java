package dev.horde.simulation.io;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Source;
import dev.horde.simulation.diagnostics.Span;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Error messages and hints for YAML that is invalid, or that does not parse as the modeller meant it. */
final class YamlErrorHints {
    private static final String QUOTE_HINT =
            "put the whole value in quotes, or give each entry a line of its own without { }";

    /** Matches another version of YAML, an escape beyond Unicode, or a code that is not a character. */
    private static final Pattern UNMARKED_ERROR =
            Pattern.compile("(?m)^%YAML +(?!1\\.)\\S+|\\\\U[89a-fA-F]\\p{XDigit}{7}|[\\uFFFE\\uFFFF\\p{Cs}]");

    private YamlErrorHints() {}

    static InvalidInputException explain(Source source, int at, int contextStart, String problem, String context) {
        Span span = new Span(source, at, at);
        Span start = new Span(source, contextStart, contextStart);
        char found = at < source.text().length() ? source.text().charAt(at) : '\n';
        if (found == '\t') {
            return new InvalidInputException(ErrorCode.YAML, span, "YAML does not allow a tab here", "use spaces");
        }
        if (context.contains("quoted scalar")) {
            return new InvalidInputException(
                    ErrorCode.YAML,
                    start,
                    "this quoted text is not closed, or has a stray backslash",
                    "close the quote, and write paths with /");
        }
        if (context.contains("flow mapping") || context.contains("flow sequence")) {
            return found == '['
                    ? new InvalidInputException(
                            ErrorCode.YAML,
                            span,
                            "inside { } or [ ], YAML reads '[' as the start of a list",
                            "put the name or value in quotes, as in \"S[age]\", or give each entry a line of its own")
                    : new InvalidInputException(
                            ErrorCode.YAML,
                            start,
                            "this bracket is not closed, or a comma is missing, before line " + span.line()
                                    + ", column " + span.column(),
                            "close the bracket, and put commas between entries");
        }
        if (context.contains("simple key")) {
            return new InvalidInputException(
                    ErrorCode.YAML, start, "this line has no ': '", "write 'key: value', with a space after the colon");
        }
        if (problem.contains("mapping values are not allowed")) {
            return new InvalidInputException(
                    ErrorCode.YAML,
                    span,
                    "a key cannot start here",
                    "indent it like its neighbours, and check that the line above has ': ';"
                            + " put text with a colon in quotes");
        }
        return new InvalidInputException(
                ErrorCode.YAML,
                span,
                "this is not valid YAML: " + cause(problem, context, found),
                "indent entries that belong together equally,"
                        + " and put values that start with a symbol such as @, * or - in quotes");
    }

    private static String cause(String problem, String context, char found) {
        if (context.contains("alias") || context.contains("anchor")) {
            return "a value that starts with * or & refers to a name, and no name follows";
        }
        if (context.contains("tag") || problem.contains("tag handle")) {
            return "a value cannot start with '!'";
        }
        if (context.contains("block scalar")) {
            return "a value that starts with | or > must go on in the lines below, indented equally";
        }
        if (context.contains("directive") || problem.contains("directive")) {
            return "a line cannot start with '%'";
        }
        if (problem.contains("<block end>") || problem.contains("<document start>")) {
            return "this does not line up with the entries above it, or follows a value that has ended";
        }
        return Character.isWhitespace(found)
                ? "something is missing here"
                : "a value cannot start with '" + found + "' here";
    }

    /** Explains one of the few errors for which the parser gives no position. */
    static InvalidInputException explainUnmarked(Source source) {
        Matcher found = UNMARKED_ERROR.matcher(source.text());
        if (!found.find()) {
            return new InvalidInputException(
                    ErrorCode.YAML, source.start(), "this is not YAML", "save the file as plain text");
        }
        Span span = new Span(source, found.start(), found.end());
        return switch (found.group().charAt(0)) {
            case '%' ->
                new InvalidInputException(
                        ErrorCode.YAML, span, "Horde reads only version 1 of YAML", "remove this line");
            case '\\' ->
                new InvalidInputException(
                        ErrorCode.YAML, span, "this escape stands for no character", "write paths with /");
            default ->
                new InvalidInputException(ErrorCode.YAML, span, "YAML does not allow this character", "remove it");
        };
    }

    /**
     * Checks for a value that was split at a comma. Inside braces a comma ends a value, so {@code {a: 0,5}} and
     * {@code {a: f(1, 2)}} each produce a key without a value.
     */
    static boolean checkSplitAtComma(
            MappingNode.Entry before, MappingNode.Entry entry, DiagnosticCollector diagnostics) {
        if (!(before.value() instanceof ScalarNode value) || !entry.value().isEmpty()) {
            return false;
        }
        Span both = new Span(
                value.span().source(), value.span().from(), entry.key().span().to());
        if (hasUnclosedParenthesis(value)) {
            diagnostics.add(
                    ErrorCode.YAML,
                    value.span(),
                    "inside { }, the comma after " + value.describe() + " ends the value",
                    QUOTE_HINT);
            diagnostics.throwIfAny();
        }
        if (value.text().matches(".*\\d") && entry.name().matches("\\d.*")) {
            diagnostics.add(
                    ErrorCode.DECIMAL_COMMA,
                    both,
                    "'" + value.text() + "," + entry.name() + "' has a comma in a number",
                    "write a decimal point, as in " + value.text() + "." + entry.name()
                            + ", and no thousands separators");
            return true;
        }
        return false;
    }

    /**
     * Checks a list for items that were split at a comma. YAML reads {@code [0,5, 1,5]} as four numbers. Because
     * another comma has a space after it, two numbers were probably meant.
     */
    static void checkList(List<Node> items, DiagnosticCollector diagnostics) {
        Span unspacedPair = null;
        boolean spaced = false;
        for (int i = 1; i < items.size(); i++) {
            if (items.get(i - 1) instanceof ScalarNode left && items.get(i) instanceof ScalarNode right) {
                if (hasUnclosedParenthesis(left)
                        && left.span().to() <= right.span().from()
                        && left.span().source().text().charAt(left.span().to()) == ',') {
                    diagnostics.add(
                            ErrorCode.YAML,
                            left.span(),
                            "inside [ ], the comma after " + left.describe() + " ends the item",
                            "put the whole item in quotes");
                    diagnostics.throwIfAny();
                }
                boolean adjacent = right.span().from() == left.span().to() + 1;
                spaced |= !adjacent;
                if (adjacent
                        && unspacedPair == null
                        && left.text().matches("[-+]?\\d+")
                        && right.text().matches("\\d+([eE][-+]?\\d+)?")) {
                    unspacedPair = new Span(
                            left.span().source(),
                            left.span().from(),
                            right.span().to());
                }
            }
        }
        if (unspacedPair != null && spaced) {
            diagnostics.add(
                    ErrorCode.DECIMAL_COMMA,
                    unspacedPair,
                    "this could be one number with a decimal comma, or two numbers",
                    "write a decimal point for one, or a space after the comma for two");
        }
    }

    private static boolean hasUnclosedParenthesis(ScalarNode value) {
        boolean plain = value.span().to() - value.span().from() == value.text().length();
        return plain
                && value.text()
                                .chars()
                                .map(c -> c == '(' ? 1 : c == ')' ? -1 : 0)
                                .sum()
                        > 0;
    }
}
