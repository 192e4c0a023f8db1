package dev.horde.simulation.expression;

import static java.util.Objects.requireNonNull;

import dev.horde.simulation.diagnostics.NumberText;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Prints an expression in the modelling language, with only the parentheses that it needs. */
public final class ExprPrinter {
    private static final int MAX_LENGTH = 400;

    private record Text(String text, int precedence) {
        String asOperand(int minPrecedence) {
            return precedence < minPrecedence ? "(" + text + ")" : text;
        }
    }

    private static final int NOT = 3;
    private static final int COMPARISON = 4;
    private static final int SUM = 5;
    private static final int PRODUCT = 6;
    private static final int POWER = 8;
    private static final int ATOM = 9;

    private final Function<Expr, Optional<String>> names;

    /** The function returns the name of each variable, and of any other node that should not be expanded. */
    public ExprPrinter(Function<Expr, Optional<String>> names) {
        this.names = names;
    }

    /** Prints the root in expanded form, even if it has a name. Very long text is truncated and ends with "...". */
    public String print(Expr root) {
        Map<Expr, Text> done = new HashMap<>();
        Function<Expr, Optional<Text>> named = node -> node == root && node.op() != Op.VARIABLE
                ? Optional.empty()
                : names.apply(node).map(name -> new Text(name, ATOM));
        Function<Expr, Text> text = node -> named.apply(node).orElseGet(() -> requireNonNull(done.get(node)));
        ExprTraversal.postOrder(
                root, node -> done.containsKey(node) || named.apply(node).isPresent(), node -> {
                    Text full = write(node, node.args().stream().map(text).toList());
                    done.put(
                            node,
                            full.text.length() > MAX_LENGTH
                                    ? new Text(full.text.substring(0, MAX_LENGTH) + "...", full.precedence)
                                    : full);
                });
        return text.apply(root).text;
    }

    private static Text write(Expr node, List<Text> args) {
        return switch (node.op()) {
            case CONSTANT ->
                new Text(
                        Double.isNaN(node.value()) ? "nan" : NumberText.exact(node.value()),
                        node.value() < 0 ? SUM : ATOM);
            case OR -> infix(args, "or", 1);
            case AND -> infix(args, "and", 2);
            case NOT -> new Text("not " + args.get(0).asOperand(NOT), NOT);
            case LT -> comparison(args, "<");
            case LE -> comparison(args, "<=");
            case EQ -> comparison(args, "==");
            case NE -> comparison(args, "!=");
            case ADD -> infix(args, "+", SUM);
            case SUB -> infix(args, "-", SUM);
            case MUL -> infix(args, "*", PRODUCT);
            case DIV -> infix(args, "/", PRODUCT);
            case NEG -> new Text("-" + args.get(0).asOperand(PRODUCT), SUM);
            case POW -> new Text(args.get(0).asOperand(ATOM) + "^" + args.get(1).asOperand(POWER), POWER);
            case ARRAY -> new Text("[...]", ATOM);
            case INDEX, GATHER -> args.get(0);
            case DELAY -> call(node, args.subList(0, 2));
            case PULSE -> call(node, args.subList(1, node.arg(3).is(Double.POSITIVE_INFINITY) ? 3 : 4));
            default -> call(node, args);
        };
    }

    private static Text infix(List<Text> args, String operator, int precedence) {
        return new Text(
                args.get(0).asOperand(precedence) + " " + operator + " "
                        + args.get(1).asOperand(precedence + 1),
                precedence);
    }

    private static Text comparison(List<Text> args, String operator) {
        return new Text(
                args.get(0).asOperand(SUM) + " " + operator + " " + args.get(1).asOperand(SUM), COMPARISON);
    }

    private static Text call(Expr node, List<Text> args) {
        return new Text(
                args.stream()
                        .map(Text::text)
                        .collect(Collectors.joining(", ", node.op().label() + "(", ")")),
                ATOM);
    }
}
