package dev.horde.simulation.language;

import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.Op;
import java.math.BigInteger;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** The built-in functions and constants, which every expression can use. */
final class Builtins {
    record Builtin(String usage, int minArguments, int maxArguments, Function<List<Expr>, Expr> build) {}

    static final Map<String, Expr> CONSTANTS = new TreeMap<>(Map.of(
            "pi", Expr.of(Math.PI), "π", Expr.of(Math.PI), "inf", Expr.INFINITY, "true", Expr.ONE, "false", Expr.ZERO));
    static final Map<String, Builtin> FUNCTIONS = new TreeMap<>();

    static {
        for (Op op : Op.values()) {
            if (op.arity() == 1 && (op.isLibraryCall() || op == Op.ABS || op == Op.SQRT)) {
                unary(op.label(), x -> Expr.apply(op, x));
            }
        }
        unary("ln", x -> Expr.apply(Op.LOG, x));
        unary("log2", x -> Expr.apply(Op.LOG, x).dividedBy(Expr.apply(Op.LOG, Expr.of(2))));
        unary("factorial", Builtins::factorial);
        unary("ceil", x -> Expr.ZERO.minus(x.negated().floor()));
        unary("round", x -> x.plus(0.5).floor());
        unary("sign", x -> Expr.ZERO.lessThan(x).minus(x.lessThan(Expr.ZERO)));
        add("pow(a, b)", 2, 2, a -> Expr.apply(Op.POW, a.get(0), a.get(1)));
        add(
                "mod(a, b)",
                2,
                2,
                a -> a.get(0).minus(a.get(1).times(a.get(0).dividedBy(a.get(1)).floor())));
        add(
                "min(a, b, ...)",
                2,
                Integer.MAX_VALUE,
                a -> a.stream().reduce(Expr::min).orElseThrow());
        add(
                "max(a, b, ...)",
                2,
                Integer.MAX_VALUE,
                a -> a.stream().reduce(Expr::max).orElseThrow());
        add("clamp(x, low, high)", 3, 3, a -> a.get(0).max(a.get(1)).min(a.get(2)));
        add("if(condition, a, b)", 3, 3, a -> a.get(0).select(a.get(1), a.get(2)));
        add(
                "pulse(centre, sd) or pulse(centre, sd, period)",
                2,
                3,
                a -> Expr.apply(Op.PULSE, Expr.TIME, a.get(0), a.get(1), a.size() > 2 ? a.get(2) : Expr.INFINITY));
    }

    private static final int MAX_FACTORIAL = 170;

    private Builtins() {}

    static Expr infix(String operator, Expr a, Expr b) {
        return switch (operator) {
            case "+" -> a.plus(b);
            case "-" -> a.minus(b);
            case "*" -> a.times(b);
            case "/" -> a.dividedBy(b);
            case "^" -> Expr.apply(Op.POW, a, b);
            case "<" -> a.lessThan(b);
            case "<=" -> a.atMost(b);
            case ">" -> b.lessThan(a);
            case ">=" -> b.atMost(a);
            case "==" -> Expr.apply(Op.EQ, a, b);
            case "!=" -> a.notEqualTo(b);
            case "and" -> a.and(b);
            case "or" -> a.or(b);
            default -> throw new IllegalArgumentException(operator);
        };
    }

    private static void unary(String name, UnaryOperator<Expr> build) {
        add(name + "(x)", 1, 1, a -> build.apply(a.get(0)));
    }

    private static void add(String usage, int minArguments, int maxArguments, Function<List<Expr>, Expr> build) {
        FUNCTIONS.put(usage.substring(0, usage.indexOf('(')), new Builtin(usage, minArguments, maxArguments, build));
    }

    /**
     * The factorial of the integer part of x. It is a binary search over all the factorials that a double can hold, so
     * each is correctly rounded.
     */
    private static Expr factorial(Expr x) {
        return x.lessThan(Expr.ZERO).select(Expr.of(Double.NaN), factorial(x, 0, MAX_FACTORIAL + 1));
    }

    private static Expr factorial(Expr x, int low, int high) {
        if (low == high) {
            return Expr.of(IntStream.rangeClosed(1, low)
                    .mapToObj(BigInteger::valueOf)
                    .reduce(BigInteger.ONE, BigInteger::multiply)
                    .doubleValue());
        }
        int middle = (low + high + 1) / 2;
        return x.lessThan(Expr.of(middle)).select(factorial(x, low, middle - 1), factorial(x, middle, high));
    }
}
