package dev.horde.sbml;

import dev.horde.simulation.diagnostics.NumberText;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The text of an expression in Horde's notation, with the precedence that decides when it needs parentheses. */
record ExpressionText(String text, Precedence precedence) {
    /** Operator precedence, from lowest to highest. */
    enum Precedence {
        OR,
        AND,
        COMPARISON,
        SUM,
        PRODUCT,
        UNARY,
        POWER,
        ATOM
    }

    static final ExpressionText ZERO = of(0);
    static final ExpressionText ONE = of(1);

    static ExpressionText name(String name) {
        return new ExpressionText(name, Precedence.ATOM);
    }

    /** Infinity and NaN are written as divisions and not by name, because a model may define its own 'inf'. */
    static ExpressionText of(double value) {
        if (!Double.isFinite(value)) {
            return new ExpressionText(
                    (Double.isNaN(value) ? "0" : value > 0 ? "1" : "-1") + " / 0", Precedence.PRODUCT);
        }
        return new ExpressionText(NumberText.exact(value), value < 0 ? Precedence.UNARY : Precedence.ATOM);
    }

    static ExpressionText call(String function, ExpressionText... args) {
        return name(Stream.of(args).map(ExpressionText::text).collect(Collectors.joining(", ", function + "(", ")")));
    }

    ExpressionText plus(ExpressionText other) {
        return equals(ZERO) ? other : join("+", Precedence.SUM, other);
    }

    ExpressionText minus(ExpressionText other) {
        return equals(ZERO)
                ? new ExpressionText("-" + other.operandText(Precedence.UNARY), Precedence.UNARY)
                : join("-", Precedence.SUM, other);
    }

    ExpressionText times(ExpressionText other) {
        return equals(ONE) ? other : other.equals(ONE) ? this : join("*", Precedence.PRODUCT, other);
    }

    ExpressionText dividedBy(ExpressionText other) {
        return other.equals(ONE) ? this : join("/", Precedence.PRODUCT, other);
    }

    ExpressionText power(ExpressionText other) {
        return new ExpressionText(
                operandText(Precedence.POWER) + "^" + other.operandText(Precedence.POWER), Precedence.POWER);
    }

    ExpressionText and(ExpressionText other) {
        return equals(ONE) ? other.asBoolean() : join("and", Precedence.AND, other);
    }

    ExpressionText or(ExpressionText other) {
        return equals(ZERO) ? other.asBoolean() : join("or", Precedence.OR, other);
    }

    ExpressionText compared(String operator, ExpressionText other) {
        return new ExpressionText(
                operandText(Precedence.COMPARISON) + " " + operator + " " + other.operandText(Precedence.COMPARISON),
                Precedence.COMPARISON);
    }

    ExpressionText asBoolean() {
        return precedence.compareTo(Precedence.COMPARISON) <= 0 ? this : compared("!=", ZERO);
    }

    ExpressionText not() {
        return compared("==", ZERO);
    }

    private ExpressionText join(String operator, Precedence level, ExpressionText other) {
        return new ExpressionText(
                (precedence == level ? text : operandText(level)) + " " + operator + " " + other.operandText(level),
                level);
    }

    private String operandText(Precedence level) {
        return precedence.compareTo(level) > 0 ? text : "(" + text + ")";
    }
}
