package dev.horde.simulation.language;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Limits;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.io.SweepCalendar;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Splits an expression into tokens. Symbols that were pasted from a paper, such as a Unicode minus or an arrow, are
 * treated as their ASCII equivalents.
 */
final class Lexer {
    static final Pattern NAME = Pattern.compile("[\\p{L}_][\\p{L}\\p{M}\\d_₀-₉]*");

    private static final Pattern NUMBER = Pattern.compile("(\\d+\\.?\\d*|\\.\\d+)([eE][-+−]?\\d+)?");
    private static final Pattern OPERATOR =
            Pattern.compile("->|\\*\\*|<=|>=|==|!=|&&|\\|\\||[-+*/^<>!(),@\\[\\]−–×·⋅÷≤≥≠→∅]");
    private static final Map<String, String> CANONICAL_OPERATORS = Map.ofEntries(
            Map.entry("**", "^"),
            Map.entry("&&", "and"),
            Map.entry("||", "or"),
            Map.entry("−", "-"),
            Map.entry("–", "-"),
            Map.entry("×", "*"),
            Map.entry("·", "*"),
            Map.entry("⋅", "*"),
            Map.entry("÷", "/"),
            Map.entry("≤", "<="),
            Map.entry("≥", ">="),
            Map.entry("≠", "!="),
            Map.entry("→", "->"));

    private Lexer() {}

    static List<Token> tokens(ScalarNode source) {
        String text = source.text();
        SweepCalendar calendar = source.calendar();
        Matcher matcher = NAME.matcher(text);
        List<Token> tokens = new ArrayList<>();
        int at = 0;
        while (at < text.length()) {
            if (Character.isWhitespace(text.charAt(at))) {
                at++;
                continue;
            }
            Token token;
            if (text.charAt(at) == '['
                    && !tokens.isEmpty()
                    && tokens.get(tokens.size() - 1).type() == Token.Type.NAME) {
                token = indices(source, at);
            } else if (calendar != null && matchesAt(matcher, SweepCalendar.ISO_DATE, at, text)) {
                ScalarNode date = new ScalarNode(matcher.group(), source.spanOf(at, matcher.end()));
                double time = calendar.timeOf(SweepCalendar.isoDate(date).orElseThrow());
                token = new Token(Token.Type.DATE, Double.toString(time), at, matcher.end());
            } else if (matchesAt(matcher, NUMBER, at, text)) {
                DateLiterals.refuseAt(source, at);
                token = new Token(Token.Type.NUMBER, matcher.group().replace('−', '-'), at, matcher.end());
            } else if (matchesAt(matcher, NAME, at, text)) {
                token = new Token(Token.Type.NAME, matcher.group(), at, matcher.end());
            } else if (matchesAt(matcher, OPERATOR, at, text)) {
                token = new Token(
                        Token.Type.OPERATOR,
                        CANONICAL_OPERATORS.getOrDefault(matcher.group(), matcher.group()),
                        at,
                        matcher.end());
            } else {
                throw unexpectedCharacter(source, at);
            }
            tokens.add(token);
            InvalidInputException.throwIfPassed(
                    tokens.size(), Limits.OPERATIONS, "operations", source.span(), "shorten the expression");
            at = token.to();
        }
        tokens.add(new Token(Token.Type.END, "", at, at));
        return tokens;
    }

    private static boolean matchesAt(Matcher matcher, Pattern pattern, int at, String text) {
        return matcher.usePattern(pattern).region(at, text.length()).lookingAt();
    }

    private static Token indices(ScalarNode source, int at) {
        int close = source.text().indexOf(']', at);
        if (close < 0) {
            throw new InvalidInputException(
                    ErrorCode.SYNTAX, source.spanOf(at, at + 1), "this '[' is not closed", "add ']' after the group");
        }
        return new Token(Token.Type.INDICES, source.text().substring(at + 1, close), at, close + 1);
    }

    private static InvalidInputException unexpectedCharacter(ScalarNode source, int at) {
        String character = Character.toString(source.text().codePointAt(at));
        String hint = switch (character) {
            case "=" -> "write == to compare, or -> for a flow";
            case "%" -> "write 0.05 for 5%, or mod(a, b) for a remainder";
            case "&", "|" -> "write 'and' or 'or'";
            case "?" -> "write if(condition, a, b); if this was a letter, save the file as UTF-8";
            case "²", "³" -> "write ^2 or ^3";
            case "#" -> "put a space before a comment";
            case "“", "”", "‘", "’" -> "use straight quotes, or none";
            default -> "remove it; the operators are + - * / ^ < <= > >= == != and or not";
        };
        return new InvalidInputException(
                ErrorCode.SYNTAX,
                source.spanOf(at, at + character.length()),
                "'" + character + "' has no meaning in an expression",
                hint);
    }
}
