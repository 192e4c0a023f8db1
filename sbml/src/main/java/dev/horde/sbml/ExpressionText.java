package dev.horde.sbml;

import dev.horde.simulation.diagnostics.NumberText;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The text of an expression in Horde's notation, with the precedence that decides when it needs parentheses. */
record ExpressionText(String text, Binding binding) {
    /** Operator precedence, from lowest to highest. */
    enum Binding {
        OR,
        AND,
        COMPARISON,
        SUM,
        PRODUCT,
        SIGN,
        POWER,
        ATOM
    }

    static final ExpressionText ZERO = of(0);
    static final ExpressionText ONE = of(1);

    static ExpressionText name(String name) {
        return new ExpressionText(name, Binding.ATOM);
    }

    /** Infinity and NaN are written as divisions and not by name, because a model may define its own 'inf'. */
    static ExpressionText of(double value) {
        if (!Double.isFinite(value)) {
            return new ExpressionText((Double.isNaN(value) ? "0" : value > 0 ? "1" : "-1") + " / 0", Binding.PRODUCT);
        }
        return new ExpressionText(NumberText.exact(value), value < 0 ? Binding.SIGN : Binding.ATOM);
    }

    static ExpressionText call(String function, ExpressionText... args) {
        return name(Stream.of(args).map(ExpressionText::text).collect(Collectors.joining(", ", function + "(", ")")));
    }

    ExpressionText plus(ExpressionText other) {
        return equals(ZERO) ? other : join("+", Binding.SUM, other);
    }

    ExpressionText minus(ExpressionText other) {
        return equals(ZERO)
                ? new ExpressionText("-" + other.above(Binding.SIGN), Binding.SIGN)
                : join("-", Binding.SUM, other);
    }

    ExpressionText times(ExpressionText other) {
        return equals(ONE) ? other : other.equals(ONE) ? this : join("*", Binding.PRODUCT, other);
    }

    ExpressionText over(ExpressionText other) {
        return other.equals(ONE) ? this : join("/", Binding.PRODUCT, other);
    }

    ExpressionText power(ExpressionText other) {
        return new ExpressionText(above(Binding.POWER) + "^" + other.above(Binding.POWER), Binding.POWER);
    }

    ExpressionText and(ExpressionText other) {
        return equals(ONE) ? other.truth() : join("and", Binding.AND, other);
    }

    ExpressionText or(ExpressionText other) {
        return equals(ZERO) ? other.truth() : join("or", Binding.OR, other);
    }

    ExpressionText compared(String sign, ExpressionText other) {
        return new ExpressionText(
                above(Binding.COMPARISON) + " " + sign + " " + other.above(Binding.COMPARISON), Binding.COMPARISON);
    }

    ExpressionText truth() {
        return binding.compareTo(Binding.COMPARISON) <= 0 ? this : compared("!=", ZERO);
    }

    ExpressionText not() {
        return compared("==", ZERO);
    }

    private ExpressionText join(String sign, Binding level, ExpressionText other) {
        return new ExpressionText(
                (binding == level ? text : above(level)) + " " + sign + " " + other.above(level), level);
    }

    private String above(Binding level) {
        return binding.compareTo(level) > 0 ? text : "(" + text + ")";
    }
}
