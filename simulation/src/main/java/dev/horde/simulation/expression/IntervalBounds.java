package dev.horde.simulation.expression;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * Interval arithmetic in time (Moore 1966). It builds expressions for lower and upper bounds over a time interval, with
 * all other variables held constant. The bounds may be loose if time occurs more than once, and they tighten as the
 * interval shrinks.
 */
public final class IntervalBounds {
    /** An interval. For a boolean, {@code low} means that it is certainly true and {@code high} that it may be true. */
    public record Range(Expr low, Expr high) {
        Range map(UnaryOperator<Expr> rising) {
            return new Range(rising.apply(low), rising.apply(high));
        }

        Expr holdsZero() {
            return low.atMost(Expr.ZERO).and(Expr.ZERO.atMost(high));
        }

        Range magnitude() {
            return new Range(
                    holdsZero().choose(Expr.ZERO, low.abs().min(high.abs())),
                    low.abs().max(high.abs()));
        }

        Range truth() {
            return new Range(holdsZero().not(), low.truth().or(high.truth()));
        }

        Range opposite() {
            return new Range(high.not(), low.not());
        }

        Range unboundedIf(Expr condition) {
            return new Range(condition.choose(Expr.INFINITY.negated(), low), condition.choose(Expr.INFINITY, high));
        }
    }

    private final Range time;
    private final Map<Expr, Range> done = new HashMap<>();

    public IntervalBounds(Expr from, Expr to) {
        time = new Range(from, to);
    }

    public Range of(Expr root) {
        ExprTraversal.upwards(
                root,
                node -> !node.uses(VariableKind.TIME) || done.containsKey(node),
                node -> done.put(node, bound(node)));
        return known(root);
    }

    private Range known(Expr node) {
        return done.getOrDefault(node, new Range(node, node));
    }

    private Range bound(Expr node) {
        Op op = node.op();
        if (op == Op.VARIABLE) {
            return time;
        }
        Range a = known(node.arg(0));
        Range b = known(node.arg(op.arity() - 1));
        return switch (op) {
            case ADD, MIN, MAX -> new Range(Expr.apply(op, a.low, b.low), Expr.apply(op, a.high, b.high));
            case SUB -> new Range(a.low.minus(b.high), a.high.minus(b.low));
            case MUL -> node.arg(0) == node.arg(1) ? a.magnitude().map(Expr::squared) : corners(op, a, b);
            case DIV -> b.low == b.high ? corners(op, a, b) : quotient(a, b);
            case NEG, ACOS -> new Range(Expr.apply(op, a.high), Expr.apply(op, a.low));
            case ABS -> a.magnitude();
            case COSH -> a.magnitude().map(x -> Expr.apply(op, x));
            case SQRT, LOG, LOG10 -> a.map(x -> Expr.apply(op, x.max(Expr.ZERO)));
            case FLOOR, EXP, EXPM1, LOG1P, ASIN, ATAN, SINH, TANH -> a.map(x -> Expr.apply(op, x));
            case POW, QUICK_POW -> power(op, a, b);
            case SIN -> wave(op, a, Math.PI / 2);
            case COS -> wave(op, a, 0);
            case TAN -> a.map(x -> Expr.apply(op, x)).unboundedIf(passes(a, Math.PI / 2, Math.PI));
            case LT, LE -> new Range(Expr.apply(op, a.high, b.low), Expr.apply(op, a.low, b.high));
            case EQ -> equality(a, b);
            case NE -> equality(a, b).opposite();
            case AND, OR ->
                new Range(Expr.apply(op, a.truth().low, b.truth().low), Expr.apply(op, a.truth().high, b.truth().high));
            case NOT -> a.truth().opposite();
            case IF -> choice(a.truth(), known(node.arg(1)), b);
            default -> throw new IllegalArgumentException(op + " has no bounds");
        };
    }

    private static Range corners(Op op, Range a, Range b) {
        List<Expr> values = Stream.of(a.low, a.high)
                .distinct()
                .flatMap(x -> Stream.of(b.low, b.high).distinct().map(y -> Expr.apply(op, x, y)))
                .toList();
        return new Range(
                values.stream().reduce(Expr::min).orElseThrow(),
                values.stream().reduce(Expr::max).orElseThrow());
    }

    /**
     * If the divisor's interval starts at 0, as time does, and the dividend's interval excludes 0, the quotient has the
     * sign of the dividend.
     */
    private static Range quotient(Range a, Range b) {
        Expr oneSided = Expr.ZERO.atMost(b.low).and(a.holdsZero().not());
        return corners(Op.DIV, a, new Range(oneSided.choose(b.low.abs(), b.low), b.high))
                .unboundedIf(b.holdsZero().and(oneSided.not()));
    }

    private static Range power(Op op, Range base, Range exponent) {
        // A negative base has a power only if the exponent is an integer. Otherwise, a negative bound on the base only
        // means that the bound is loose.
        Expr whole = exponent.low == exponent.high ? exponent.low.atMost(exponent.low.floor()) : Expr.ZERO;
        Range ends =
                corners(op, base.low == base.high ? base : base.map(x -> whole.choose(x, x.max(Expr.ZERO))), exponent);
        Expr zero = base.holdsZero();
        return new Range(
                        zero.choose(ends.low.min(Expr.ZERO), ends.low),
                        zero.choose(ends.high.max(Expr.ZERO), ends.high))
                .unboundedIf(zero.and(exponent.low.below(Expr.ZERO)));
    }

    private static Range wave(Op op, Range angle, double crest) {
        Range ends = angle.map(x -> Expr.apply(op, x));
        return new Range(
                passes(angle, crest + Math.PI, 2 * Math.PI).choose(Expr.of(-1), ends.low.min(ends.high)),
                passes(angle, crest, 2 * Math.PI).choose(Expr.ONE, ends.low.max(ends.high)));
    }

    private static Expr passes(Range angle, double phase, double period) {
        Range turns = angle.map(x -> x.minus(phase).over(Expr.of(period)).floor());
        return turns.low.below(turns.high);
    }

    private static Range equality(Range a, Range b) {
        return new Range(
                a.high.atMost(b.low).and(b.high.atMost(a.low)),
                a.low.atMost(b.high).and(b.low.atMost(a.high)));
    }

    private static Range choice(Range condition, Range yes, Range no) {
        return new Range(
                condition.low.choose(yes.low, condition.high.choose(yes.low.min(no.low), no.low)),
                condition.low.choose(yes.high, condition.high.choose(yes.high.max(no.high), no.high)));
    }
}
