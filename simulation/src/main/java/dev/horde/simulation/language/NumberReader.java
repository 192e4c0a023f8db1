package dev.horde.simulation.language;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.ScalarNode;
import java.math.BigDecimal;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoublePredicate;
import java.util.regex.Pattern;

/**
 * Reads and validates the numbers in an input file. Wherever a number is expected, a constant expression such as
 * {@code 1/7} is accepted.
 */
public final class NumberReader {
    private static final Pattern DECIMAL =
            Pattern.compile("[-+]?(\\d{1,400}\\.?\\d{0,400}|\\.\\d{1,400})([eE][-+]?\\d{1,3})?");
    private static final Pattern YAML_INFINITY = Pattern.compile("[-+]?(\\.inf|\\.Inf|\\.INF)");

    private NumberReader() {}

    /** Returns the value if the text is a number literal, without parsing it as an expression. */
    static Optional<Expr> literal(ScalarNode scalar) {
        String text = scalar.text();
        if (DECIMAL.matcher(text).matches() && Double.isFinite(Double.parseDouble(text))) {
            return Optional.of(Expr.of(Double.parseDouble(text)));
        }
        return YAML_INFINITY.matcher(text).matches()
                ? Optional.of(text.startsWith("-") ? Expr.INFINITY.negated() : Expr.INFINITY)
                : Optional.empty();
    }

    /** Reads a number, which may be infinite. */
    public static double number(Node node) {
        ScalarNode scalar = node.scalar("a number");
        Expr value = literal(scalar).orElseGet(() -> {
            DiagnosticCollector diagnostics = new DiagnosticCollector();
            Expr resolved = new Scope(Map.of(), diagnostics).resolve(scalar, Map.of());
            diagnostics.throwIfAny();
            return resolved;
        });
        if (!value.isConstant() || Double.isNaN(value.value())) {
            throw node.unexpected("a number");
        }
        return value.value() + 0.0;
    }

    public static double finite(Node node, String what) {
        return satisfying(node, what, "finite", Double::isFinite);
    }

    public static double positive(Node node, String what) {
        return satisfying(node, what, "finite and above 0", value -> value > 0 && Double.isFinite(value));
    }

    public static double satisfying(Node node, String what, String requirement, DoublePredicate test) {
        double value = number(node);
        if (!test.test(value)) {
            throw node.invalid(
                    what + " must be " + requirement + ", but is " + NumberText.exact(value),
                    "write a number that is " + requirement);
        }
        return value;
    }

    /** Reads an integer from 1 to a limit. */
    public static int count(Node node, String what, int limit) {
        double value =
                satisfying(node, "the number of " + what, "whole and at least 1", v -> v >= 1 && v == Math.rint(v));
        InvalidInputException.throwIfAbove(value, limit, what, node.span(), "ask for fewer");
        return (int) value;
    }

    /** Reads a finite number with exactly the digits that were written, so that sums of such numbers are exact. */
    public static BigDecimal decimal(Node node, String what) {
        double value = finite(node, what);
        String text = node.scalar("a number").text();
        return new BigDecimal(DECIMAL.matcher(text).matches() ? text : NumberText.exact(value));
    }
}
