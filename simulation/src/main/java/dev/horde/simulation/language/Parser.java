package dev.horde.simulation.language;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Limits;
import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.io.ScalarNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * A recursive descent parser for expressions and flows. From lowest to highest precedence, the operators are: or, and,
 * not, comparisons, + and -, * and /, unary + and -, ^.
 */
public final class Parser {
    /** A term on one side of a flow, such as {@code 2 A}. */
    public record Amount(double count, AstNode.Reference compartment) {}

    public record FlowSyntax(List<Amount> takes, List<Amount> gives, AstNode rate) {}

    private static final List<Set<String>> LEVELS = List.of(
            Set.of("or"), Set.of("and"), Set.of("<", "<=", ">", ">=", "==", "!="), Set.of("+", "-"), Set.of("*", "/"));
    private static final int COMPARISONS = 2;
    private static final String FLOW_FORM = "write a flow as 'S -> I @ rate'; either side may be empty";

    private final ScalarNode source;
    private final List<Token> tokens;
    private final boolean notIsAName;
    private int at;
    private int depth;

    private Parser(ScalarNode source, Predicate<String> declared) {
        this.source = source;
        tokens = Lexer.tokens(source);
        notIsAName = declared.test("not");
    }

    public static AstNode expression(ScalarNode source, Predicate<String> declared) {
        return new Parser(source, declared).rest();
    }

    public static FlowSyntax flow(ScalarNode source, Predicate<String> declared) {
        Parser parser = new Parser(source, declared);
        List<Amount> takes = parser.side("->");
        List<Amount> gives = parser.side("@");
        return new FlowSyntax(takes, gives, parser.rest());
    }

    private List<Amount> side(String closing) {
        List<Amount> amounts = new ArrayList<>();
        if (peek().is("∅") || (peek().text().equals("0") && tokens.get(at + 1).is(closing))) {
            at++;
        }
        while (!take(closing)) {
            if (!amounts.isEmpty() && !take("+")) {
                throw unexpected("'" + closing + "'", FLOW_FORM);
            }
            double count = 1;
            if (peek().type() == Token.Type.NUMBER) {
                count = Double.parseDouble(next().text());
                take("*");
            }
            if (peek().type() != Token.Type.NAME) {
                throw unexpected("a compartment or '" + closing + "'", FLOW_FORM);
            }
            amounts.add(new Amount(count, reference(next())));
        }
        return amounts;
    }

    private AstNode rest() {
        AstNode whole = level(0);
        if (peek().type() != Token.Type.END) {
            throw leftOver("an operator");
        }
        return whole;
    }

    private AstNode level(int level) {
        if (level == LEVELS.size()) {
            return signed();
        }
        Token first = peek();
        if (level == COMPARISONS && (first.is("!") || (first.is("not") && !notIsAName))) {
            at++;
            return new AstNode.Prefix("not", nested(() -> level(COMPARISONS)), first.from(), end());
        }
        List<AstNode> operands = new ArrayList<>(List.of(level(level + 1)));
        List<String> signs = new ArrayList<>();
        while (LEVELS.get(level).stream().anyMatch(peek()::is)) {
            signs.add(next().text());
            operands.add(level(level + 1));
        }
        return signs.isEmpty() ? operands.get(0) : new AstNode.Chain(operands, signs, first.from(), end());
    }

    private AstNode signed() {
        Token first = peek();
        if (take("-") || take("+")) {
            return new AstNode.Prefix(first.text(), nested(this::signed), first.from(), end());
        }
        AstNode base = atom();
        return take("^")
                ? new AstNode.Chain(List.of(base, nested(this::signed)), List.of("^"), first.from(), end())
                : base;
    }

    private AstNode atom() {
        Token token = peek();
        if (take("(")) {
            AstNode inner = nested(() -> level(0));
            close(token);
            return inner;
        }
        if (token.type() == Token.Type.NUMBER) {
            double value = Double.parseDouble(next().text());
            if (Double.isInfinite(value)) {
                throw new InvalidInputException(
                        ErrorCode.BAD_VALUE,
                        place(token),
                        token.text() + " is too large for a number",
                        "write inf if infinity is meant");
            }
            return new AstNode.Literal(value, token.from(), token.to());
        }
        if (token.type() != Token.Type.NAME) {
            throw unexpected("a number, a name or '('", "complete the expression");
        }
        at++;
        return peek().is("(") ? nested(() -> call(token, next())) : reference(token);
    }

    private AstNode.Reference reference(Token name) {
        List<String> indices = peek().type() == Token.Type.INDICES ? indices(next().text()) : List.of();
        return new AstNode.Reference(name.text(), indices, name.from(), end());
    }

    static List<String> indices(String text) {
        return Stream.of(text.split(",", -1)).map(String::strip).toList();
    }

    private AstNode call(Token name, Token open) {
        if (name.is("sum")
                && peek().type() == Token.Type.NAME
                && tokens.get(at + 1).is("in")) {
            String variable = next().text();
            at++;
            String stratum = next().text();
            if (!take(",")) {
                throw unexpected("','", "write sum(b in age, expression)");
            }
            AstNode body = level(0);
            close(open);
            return new AstNode.Summation(variable, stratum, body, name.from(), end());
        }
        // Accept choice([1, 2]) as well as choice(1, 2).
        boolean listed = take("[");
        List<AstNode> args = new ArrayList<>();
        while (args.isEmpty() ? !peek().is(")") : take(",")) {
            args.add(level(0));
        }
        if (listed && !take("]")) {
            throw unexpected("']'", "close the list");
        }
        close(open);
        return new AstNode.Call(name.text(), args, name.from(), end());
    }

    private void close(Token open) {
        if (peek().type() == Token.Type.END) {
            throw new InvalidInputException(ErrorCode.SYNTAX, place(open), "this '(' is not closed", "add ')'");
        }
        if (!take(")")) {
            throw leftOver("an operator or ')'");
        }
    }

    private InvalidInputException leftOver(String wanted) {
        Token before = tokens.get(at - 1);
        Token token = peek();
        if (token.is(",")
                && before.type() == Token.Type.NUMBER
                && tokens.get(at + 1).type() == Token.Type.NUMBER
                && tokens.get(at + 1).from() == token.to()) {
            Token after = tokens.get(at + 1);
            return new InvalidInputException(
                    ErrorCode.DECIMAL_COMMA,
                    source.part(before.from(), after.to()),
                    "'" + before.text() + "," + after.text() + "' has a comma in a number",
                    "write a decimal point, as in " + before.text() + "." + after.text()
                            + ", and no thousands separators");
        }
        if (token.is(",")) {
            return unexpected(wanted, "put a list in square brackets");
        }
        if (before.type() == Token.Type.NUMBER && token.text().matches("_?\\d.*")) {
            return unexpected(wanted, "write a number without separators");
        }
        return unexpected(
                wanted, token.type() == Token.Type.SIGN && !token.is("(") ? "remove it" : "write * to multiply");
    }

    private InvalidInputException unexpected(String wanted, String hint) {
        Token token = peek();
        String found = token.type() == Token.Type.END
                ? "the end"
                : "'" + source.text().substring(token.from(), token.to()) + "'";
        return new InvalidInputException(
                ErrorCode.SYNTAX, place(token), "expected " + wanted + ", but found " + found, hint);
    }

    private AstNode nested(Supplier<AstNode> part) {
        InvalidInputException.throwIfAbove(
                ++depth, Limits.NESTING, "levels of nesting", source.span(), "name some parts under 'define'");
        AstNode parsed = part.get();
        depth--;
        return parsed;
    }

    private Span place(Token token) {
        return source.part(token.from(), token.to());
    }

    private Token peek() {
        return tokens.get(at);
    }

    private Token next() {
        return peek().type() == Token.Type.END ? peek() : tokens.get(at++);
    }

    private boolean take(String word) {
        boolean found = peek().is(word);
        at += found ? 1 : 0;
        return found;
    }

    private int end() {
        return tokens.get(at - 1).to();
    }
}
