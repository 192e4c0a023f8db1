package dev.horde.sbml;

import dev.horde.simulation.diagnostics.NumberText;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** An expression in Horde's notation, which knows when it needs brackets. */
record Term(String text, Binding binding) {
    /** From loosest to tightest. */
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

    static final Term ZERO = of(0);
    static final Term ONE = of(1);

    static Term name(String name) {
        return new Term(name, Binding.ATOM);
    }

    /** Not by name, since a model may have its own 'inf'. */
    static Term of(double value) {
        if (!Double.isFinite(value)) {
            return new Term((Double.isNaN(value) ? "0" : value > 0 ? "1" : "-1") + " / 0", Binding.PRODUCT);
        }
        return new Term(NumberText.exact(value), value < 0 ? Binding.SIGN : Binding.ATOM);
    }

    static Term call(String function, Term... args) {
        return name(Stream.of(args).map(Term::text).collect(Collectors.joining(", ", function + "(", ")")));
    }

    Term plus(Term other) {
        return equals(ZERO) ? other : join("+", Binding.SUM, other);
    }

    Term minus(Term other) {
        return equals(ZERO) ? new Term("-" + other.above(Binding.SIGN), Binding.SIGN) : join("-", Binding.SUM, other);
    }

    Term times(Term other) {
        return equals(ONE) ? other : other.equals(ONE) ? this : join("*", Binding.PRODUCT, other);
    }

    Term over(Term other) {
        return other.equals(ONE) ? this : join("/", Binding.PRODUCT, other);
    }

    Term power(Term other) {
        return new Term(above(Binding.POWER) + "^" + other.above(Binding.POWER), Binding.POWER);
    }

    Term and(Term other) {
        return equals(ONE) ? other.truth() : join("and", Binding.AND, other);
    }

    Term or(Term other) {
        return equals(ZERO) ? other.truth() : join("or", Binding.OR, other);
    }

    Term compared(String sign, Term other) {
        return new Term(
                above(Binding.COMPARISON) + " " + sign + " " + other.above(Binding.COMPARISON), Binding.COMPARISON);
    }

    Term truth() {
        return binding.compareTo(Binding.COMPARISON) <= 0 ? this : compared("!=", ZERO);
    }

    Term not() {
        return compared("==", ZERO);
    }

    private Term join(String sign, Binding level, Term other) {
        return new Term((binding == level ? text : above(level)) + " " + sign + " " + other.above(level), level);
    }

    private String above(Binding level) {
        return binding.compareTo(level) > 0 ? text : "(" + text + ")";
    }
}
