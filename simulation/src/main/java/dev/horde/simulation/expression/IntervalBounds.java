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
    public record Interval(Expr low, Expr high) {
        Interval map(UnaryOperator<Expr> increasing) {
            return new Interval(increasing.apply(low), increasing.apply(high));
        }

        Expr containsZero() {
            return low.atMost(Expr.ZERO).and(Expr.ZERO.atMost(high));
        }

        Interval magnitude() {
            return new Interval(
                    containsZero().select(Expr.ZERO, low.abs().min(high.abs())),
                    low.abs().max(high.abs()));
        }

        Interval asBoolean() {
            return new Interval(containsZero().not(), low.asBoolean().or(high.asBoolean()));
        }

        Interval not() {
            return new Interval(high.not(), low.not());
        }

        Interval unboundedIf(Expr condition) {
            return new Interval(condition.select(Expr.INFINITY.negated(), low), condition.select(Expr.INFINITY, high));
        }
    }

    private final Interval time;
    private final Map<Expr, Interval> done = new HashMap<>();

    public IntervalBounds(Expr from, Expr to) {
        time = new Interval(from, to);
    }

    public Interval of(Expr root) {
        ExprTraversal.postOrder(
                root,
                node -> !node.uses(VariableKind.TIME) || done.containsKey(node),
                node -> done.put(node, computeBounds(node)));
        return boundsOf(root);
    }

    private Interval boundsOf(Expr node) {
        return done.getOrDefault(node, new Interval(node, node));
    }

    private Interval computeBounds(Expr node) {
        Op op = node.op();
        if (op == Op.VARIABLE) {
            return time;
        }
        Interval a = boundsOf(node.arg(0));
        Interval b = boundsOf(node.arg(op.arity() - 1));
        return switch (op) {
            case ADD, MIN, MAX -> new Interval(Expr.apply(op, a.low, b.low), Expr.apply(op, a.high, b.high));
            case SUB -> new Interval(a.low.minus(b.high), a.high.minus(b.low));
            case MUL -> node.arg(0) == node.arg(1) ? a.magnitude().map(Expr::squared) : corners(op, a, b);
            case DIV -> b.low == b.high ? corners(op, a, b) : quotient(a, b);
            case NEG, ACOS -> new Interval(Expr.apply(op, a.high), Expr.apply(op, a.low));
            case INDEX, SUM, GATHER -> a.map(node::withArgs);
            case ABS -> a.magnitude();
            case COSH -> a.magnitude().map(x -> Expr.apply(op, x));
            case SQRT, LOG, LOG10 -> a.map(x -> Expr.apply(op, x.max(Expr.ZERO)));
            case FLOOR, EXP, EXPM1, LOG1P, ASIN, ATAN, SINH, TANH -> a.map(x -> Expr.apply(op, x));
            case POW, QUICK_POW -> power(op, a, b);
            case SIN -> sinusoid(op, a, Math.PI / 2);
            case COS -> sinusoid(op, a, 0);
            case TAN -> a.map(x -> Expr.apply(op, x)).unboundedIf(crossesPhase(a, Math.PI / 2, Math.PI));
            case LT, LE -> new Interval(Expr.apply(op, a.high, b.low), Expr.apply(op, a.low, b.high));
            case EQ -> equality(a, b);
            case NE -> equality(a, b).not();
            case AND, OR ->
                new Interval(
                        Expr.apply(op, a.asBoolean().low, b.asBoolean().low),
                        Expr.apply(op, a.asBoolean().high, b.asBoolean().high));
            case NOT -> a.asBoolean().not();
            case IF -> conditional(a.asBoolean(), boundsOf(node.arg(1)), b);
            default -> throw new IllegalArgumentException(op + " has no bounds");
        };
    }

    private static Interval corners(Op op, Interval a, Interval b) {
        List<Expr> values = Stream.of(a.low, a.high)
                .distinct()
                .flatMap(x -> Stream.of(b.low, b.high).distinct().map(y -> Expr.apply(op, x, y)))
                .toList();
        return new Interval(
                values.stream().reduce(Expr::min).orElseThrow(),
                values.stream().reduce(Expr::max).orElseThrow());
    }

    /**
     * If the divisor's interval starts at 0, as time does, and the dividend's interval excludes 0, the quotient has the
     * sign of the dividend.
     */
    private static Interval quotient(Interval a, Interval b) {
        Expr oneSided = Expr.ZERO.atMost(b.low).and(a.containsZero().not());
        return corners(Op.DIV, a, new Interval(oneSided.select(b.low.abs(), b.low), b.high))
                .unboundedIf(b.containsZero().and(oneSided.not()));
    }

    private static Interval power(Op op, Interval base, Interval exponent) {
        // A negative base has a power only if the exponent is an integer. Otherwise, a negative bound on the base only
        // means that the bound is loose.
        Expr isInteger = exponent.low == exponent.high ? exponent.low.atMost(exponent.low.floor()) : Expr.ZERO;
        Interval ends = corners(
                op, base.low == base.high ? base : base.map(x -> isInteger.select(x, x.max(Expr.ZERO))), exponent);
        Expr zero = base.containsZero();
        return new Interval(
                        zero.select(ends.low.min(Expr.ZERO), ends.low),
                        zero.select(ends.high.max(Expr.ZERO), ends.high))
                .unboundedIf(zero.and(exponent.low.lessThan(Expr.ZERO)));
    }

    private static Interval sinusoid(Op op, Interval angle, double peakPhase) {
        Interval ends = angle.map(x -> Expr.apply(op, x));
        return new Interval(
                crossesPhase(angle, peakPhase + Math.PI, 2 * Math.PI).select(Expr.of(-1), ends.low.min(ends.high)),
                crossesPhase(angle, peakPhase, 2 * Math.PI).select(Expr.ONE, ends.low.max(ends.high)));
    }

    private static Expr crossesPhase(Interval angle, double phase, double period) {
        Interval turns =
                angle.map(x -> x.minus(phase).dividedBy(Expr.of(period)).floor());
        return turns.low.lessThan(turns.high);
    }

    private static Interval equality(Interval a, Interval b) {
        return new Interval(
                a.high.atMost(b.low).and(b.high.atMost(a.low)),
                a.low.atMost(b.high).and(b.low.atMost(a.high)));
    }

    private static Interval conditional(Interval condition, Interval yes, Interval no) {
        return new Interval(
                condition.low.select(yes.low, condition.high.select(yes.low.min(no.low), no.low)),
                condition.low.select(yes.high, condition.high.select(yes.high.max(no.high), no.high)));
    }
}
