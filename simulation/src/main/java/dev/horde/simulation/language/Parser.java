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
    public record Term(double count, AstNode.Reference compartment) {}

    /** With {@code hasDuration}, the expression is what follows {@code after}. Otherwise it is the rate. */
    public record FlowSyntax(List<Term> reactants, List<Term> products, AstNode expression, boolean hasDuration) {}

    private static final List<Set<String>> PRECEDENCE_LEVELS = List.of(
            Set.of("or"), Set.of("and"), Set.of("<", "<=", ">", ">=", "==", "!="), Set.of("+", "-"), Set.of("*", "/"));
    private static final int COMPARISON_LEVEL = 2;
    private static final String FLOW_HINT =
            "write a flow as 'S -> I @ rate' or 'I -> R after duration'; either side may be empty";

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
        return new Parser(source, declared).expressionToEnd();
    }

    public static FlowSyntax flow(ScalarNode source, Predicate<String> declared) {
        Parser parser = new Parser(source, declared);
        List<Term> reactants = parser.side("->");
        // In a flow with a rate, "after" is an ordinary name.
        boolean hasDuration = parser.tokens.stream().noneMatch(token -> token.is("@"))
                && parser.tokens.stream().skip(parser.at).anyMatch(token -> token.is("after"));
        List<Term> products = parser.side(hasDuration ? "after" : "@");
        return new FlowSyntax(reactants, products, parser.expressionToEnd(), hasDuration);
    }

    private List<Term> side(String closing) {
        List<Term> terms = new ArrayList<>();
        if (peek().is("∅") || (peek().text().equals("0") && tokens.get(at + 1).is(closing))) {
            at++;
        }
        while (!accept(closing)) {
            if (!terms.isEmpty() && !accept("+")) {
                throw unexpected("'" + closing + "'", FLOW_HINT);
            }
            double count = 1;
            if (peek().type() == Token.Type.NUMBER) {
                count = Double.parseDouble(next().text());
                accept("*");
            }
            if (peek().type() != Token.Type.NAME) {
                throw unexpected("a compartment or '" + closing + "'", FLOW_HINT);
            }
            terms.add(new Term(count, reference(next())));
        }
        return terms;
    }

    private AstNode expressionToEnd() {
        AstNode whole = binary(0);
        if (peek().type() != Token.Type.END) {
            throw trailingToken("an operator");
        }
        return whole;
    }

    private AstNode binary(int level) {
        if (level == PRECEDENCE_LEVELS.size()) {
            return unary();
        }
        Token first = peek();
        if (level == COMPARISON_LEVEL && (first.is("!") || (first.is("not") && !notIsAName))) {
            at++;
            return new AstNode.Prefix("not", nested(() -> binary(COMPARISON_LEVEL)), first.from(), end());
        }
        List<AstNode> operands = new ArrayList<>(List.of(binary(level + 1)));
        List<String> operators = new ArrayList<>();
        while (PRECEDENCE_LEVELS.get(level).stream().anyMatch(peek()::is)) {
            operators.add(next().text());
            operands.add(binary(level + 1));
        }
        return operators.isEmpty() ? operands.get(0) : new AstNode.Chain(operands, operators, first.from(), end());
    }

    private AstNode unary() {
        Token first = peek();
        if (accept("-") || accept("+")) {
            return new AstNode.Prefix(first.text(), nested(this::unary), first.from(), end());
        }
        AstNode base = atom();
        return accept("^")
                ? new AstNode.Chain(List.of(base, nested(this::unary)), List.of("^"), first.from(), end())
                : base;
    }

    private AstNode atom() {
        Token token = peek();
        if (accept("(")) {
            AstNode inner = nested(() -> binary(0));
            close(token);
            return inner;
        }
        if (token.type() == Token.Type.NUMBER || token.type() == Token.Type.DATE) {
            double value = Double.parseDouble(next().text());
            if (Double.isInfinite(value)) {
                throw new InvalidInputException(
                        ErrorCode.BAD_VALUE,
                        spanOf(token),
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
            if (!accept(",")) {
                throw unexpected("','", "write sum(b in age, expression)");
            }
            AstNode body = binary(0);
            close(open);
            return new AstNode.Summation(variable, stratum, body, name.from(), end());
        }
        // Accept choice([1, 2]) as well as choice(1, 2).
        boolean bracketed = accept("[");
        List<AstNode> args = new ArrayList<>();
        while (args.isEmpty() ? !peek().is(")") : accept(",")) {
            args.add(binary(0));
        }
        if (bracketed && !accept("]")) {
            throw unexpected("']'", "close the list");
        }
        close(open);
        return new AstNode.Call(name.text(), args, name.from(), end());
    }

    private void close(Token open) {
        if (peek().type() == Token.Type.END) {
            throw new InvalidInputException(ErrorCode.SYNTAX, spanOf(open), "this '(' is not closed", "add ')'");
        }
        if (!accept(")")) {
            throw trailingToken("an operator or ')'");
        }
    }

    private InvalidInputException trailingToken(String expected) {
        Token before = tokens.get(at - 1);
        Token token = peek();
        if (token.is(",")
                && before.type() == Token.Type.NUMBER
                && tokens.get(at + 1).type() == Token.Type.NUMBER
                && tokens.get(at + 1).from() == token.to()) {
            Token after = tokens.get(at + 1);
            return new InvalidInputException(
                    ErrorCode.DECIMAL_COMMA,
                    source.spanOf(before.from(), after.to()),
                    "'" + before.text() + "," + after.text() + "' has a comma in a number",
                    "write a decimal point, as in " + before.text() + "." + after.text()
                            + ", and no thousands separators");
        }
        if (token.is(",")) {
            return unexpected(expected, "put a list in square brackets");
        }
        if (before.type() == Token.Type.NUMBER && token.text().matches("_?\\d.*")) {
            return unexpected(expected, "write a number without separators");
        }
        return unexpected(
                expected, token.type() == Token.Type.OPERATOR && !token.is("(") ? "remove it" : "write * to multiply");
    }

    private InvalidInputException unexpected(String expected, String hint) {
        Token token = peek();
        String found = token.type() == Token.Type.END
                ? "the end"
                : "'" + source.text().substring(token.from(), token.to()) + "'";
        return new InvalidInputException(
                ErrorCode.SYNTAX, spanOf(token), "expected " + expected + ", but found " + found, hint);
    }

    private AstNode nested(Supplier<AstNode> part) {
        InvalidInputException.throwIfPassed(
                ++depth, Limits.NESTING, "levels of nesting", source.span(), "name some parts under 'define'");
        AstNode parsed = part.get();
        depth--;
        return parsed;
    }

    private Span spanOf(Token token) {
        return source.spanOf(token.from(), token.to());
    }

    private Token peek() {
        return tokens.get(at);
    }

    private Token next() {
        return peek().type() == Token.Type.END ? peek() : tokens.get(at++);
    }

    private boolean accept(String word) {
        boolean found = peek().is(word);
        at += found ? 1 : 0;
        return found;
    }

    private int end() {
        return tokens.get(at - 1).to();
    }
}
