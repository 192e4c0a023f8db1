package dev.horde.simulation.expression;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * A node of an expression graph. Nodes are immutable and compare by identity, and constants are folded as nodes are
 * built. An {@link ExprRewriter} merges equal nodes into one object. Graphs may be very deep, so no traversal uses
 * recursion.
 *
 * <p>A node is a scalar or an array, as its {@link Domain} says. Operations apply to each element, and match up their
 * arguments by the names of their dimensions.
 */
public final class Expr {
    private static final Expr[] NO_ARGS = {};

    public static final Expr ZERO = of(0);
    public static final Expr ONE = of(1);
    public static final Expr INFINITY = of(Double.POSITIVE_INFINITY);
    public static final Expr TIME = variable(VariableKind.TIME, 0);

    private final Op op;
    private final Expr[] args;
    /** A constant's bits, or a variable's index. */
    private final long payload;
    /** A bit set of the kinds of variable that this expression uses. */
    private final int kinds;

    private final Domain domain;
    private final @Nullable ArrayDetail detail;

    private Expr(Op op, Expr[] args, long payload, int kinds) {
        this(op, args, payload, kinds, Domain.SCALAR, null);
    }

    private Expr(Op op, Expr[] args, long payload, int kinds, Domain domain, @Nullable ArrayDetail detail) {
        this.domain = domain;
        this.detail = detail;
        this.op = op;
        this.args = args;
        this.payload = payload;
        this.kinds = kinds;
    }

    public static Expr of(double value) {
        return new Expr(Op.CONSTANT, NO_ARGS, Double.doubleToLongBits(value), 0);
    }

    public static Expr ofLong(long value) {
        return new Expr(Op.LONG_CONSTANT, NO_ARGS, value, 0);
    }

    public static Expr variable(VariableKind kind, int index) {
        return new Expr(Op.VARIABLE, NO_ARGS, index, bit(kind));
    }

    public static Expr arrayElement(int array, int offset) {
        return new Expr(Op.VARIABLE, NO_ARGS, (long) array << Integer.SIZE | offset, bit(VariableKind.ARRAY_ELEMENT));
    }

    /** A variable that is an array. If it is a parameter or a register, its elements have consecutive indices. */
    public static Expr variable(VariableKind kind, int index, Domain domain) {
        return variable(kind, index).over(domain);
    }

    /** The constant array with these elements, which must not change. It is a scalar if they are all the same. */
    public static Expr array(Domain domain, double[] values) {
        double first = values.length == 0 ? 0 : values[0];
        boolean uniform = first == 0 || !domain.isSparse();
        for (int i = 1; i < values.length && uniform; i++) {
            uniform = Double.compare(values[i], first) == 0;
        }
        return uniform ? of(first) : new Expr(Op.ARRAY, NO_ARGS, 0, 0, domain, new ArrayDetail.Values(values));
    }

    /** The array that is 1 in each element of a domain. */
    static Expr ones(Domain domain) {
        double[] values = new double[domain.length()];
        Arrays.fill(values, 1);
        return array(domain, values);
    }

    /** The array 0, 1, 2, ... along a dimension. */
    public static Expr positions(Dimension dimension) {
        double[] values = new double[dimension.size()];
        Arrays.setAll(values, i -> i);
        return array(Domain.dense(List.of(dimension)), values);
    }

    public static Expr longRegister(int index) {
        return new Expr(Op.LONG_VARIABLE, NO_ARGS, index, bit(VariableKind.REGISTER));
    }

    public static Expr apply(Op op, Expr... args) {
        if (args.length != op.arity()) {
            throw new IllegalArgumentException(op + " takes " + op.arity() + " arguments, got " + args.length);
        }
        Expr simpler = ConstantFolder.simplify(op, args);
        if (simpler != null) {
            return simpler;
        }
        int kinds = 0;
        for (Expr arg : args) {
            kinds |= arg.kinds;
        }
        Domain domain = DomainInference.of(op, args);
        return domain.isSparse() && domain.size() == 0 ? ZERO : new Expr(op, args.clone(), 0, kinds, domain, null);
    }

    /** Returns this node's operation on other arguments. */
    public Expr withArgs(Expr... others) {
        return switch (op) {
            case INDEX -> others[0].at(subscripts());
            case SUM -> others[0].sumOver(summed());
            case GATHER -> others[0].gathered(gather());
            case CONTRACT -> others[0].contracted(others[1], contraction());
            default -> apply(op, others);
        };
    }

    /** Reads this array at subscripts for some of its dimensions. The value is 0 beyond the ends of a dimension. */
    public Expr at(Map<Dimension, Subscript> subscripts) {
        Map<Dimension, Subscript> needed = new TreeMap<>(subscripts);
        needed.entrySet()
                .removeIf(entry -> entry.getValue().equals(Subscript.along(entry.getKey()))
                        || !(domain.has(entry.getKey()) || entry.getValue().isShifted()));
        return needed.isEmpty() || is(0)
                ? this
                : arrayOperation(Op.INDEX, domain.reindexed(needed), new ArrayDetail.Subscripts(needed));
    }

    /** Moves this {@link Op#INDEX} into the arguments of the elementwise operation that it reads. */
    Expr withIndexInside() {
        Expr inside = args[0].withArgs(
                args[0].args().stream().map(arg -> arg.at(subscripts())).toArray(Expr[]::new));
        return subscripts().values().stream()
                .map(Subscript::inRange)
                .reduce(ONE, Expr::and)
                .select(inside, ZERO);
    }

    public Expr sumOver(Dimension dimension) {
        return domain.has(dimension)
                ? arrayOperation(Op.SUM, domain.without(dimension), new ArrayDetail.Summed(dimension))
                : times(dimension.size());
    }

    /** Sums over each of the dimensions, whether or not the value changes along it. */
    public Expr sumOver(List<Dimension> dimensions) {
        Expr sum = this;
        for (Dimension dimension : dimensions) {
            sum = sum.sumOver(dimension);
        }
        return sum;
    }

    /** The sum of all elements. */
    public Expr total() {
        return sumOver(domain.dimensions());
    }

    /** Whether this condition holds for any element. */
    public Expr anywhere() {
        return domain.isScalar() ? this : ZERO.lessThan(asBoolean().total());
    }

    public Expr gathered(ArrayDetail.Gather gather) {
        return is(0) ? this : arrayOperation(Op.GATHER, gather.to(), gather);
    }

    Expr contracted(Expr right, Contraction contraction) {
        return is(0) || right.is(0)
                ? ZERO
                : new Expr(
                        Op.CONTRACT,
                        new Expr[] {this, right},
                        0,
                        kinds | right.kinds,
                        Domain.flat(contraction.result().length()),
                        contraction);
    }

    private Expr arrayOperation(Op operation, Domain result, ArrayDetail details) {
        return result.size() == 0 ? ZERO : new Expr(operation, new Expr[] {this}, 0, kinds, result, details);
    }

    /** Returns a variable or a constant array with the same elements, which stand for another domain. */
    public Expr over(Domain other) {
        return new Expr(op, NO_ARGS, payload, kinds, other, detail);
    }

    Expr asFlat() {
        return op == Op.ARRAY ? array(Domain.flat(domain.length()), values()) : over(Domain.flat(domain.length()));
    }

    public Domain domain() {
        return domain;
    }

    /** The elements of a constant, which must not be changed. */
    public double[] values() {
        return detail instanceof ArrayDetail.Values array ? array.values() : new double[] {value()};
    }

    public Map<Dimension, Subscript> subscripts() {
        return ((ArrayDetail.Subscripts) requireNonNull(detail)).byDimension();
    }

    public Dimension summed() {
        return ((ArrayDetail.Summed) requireNonNull(detail)).dimension();
    }

    public ArrayDetail.Gather gather() {
        return (ArrayDetail.Gather) requireNonNull(detail);
    }

    public Contraction contraction() {
        return (Contraction) requireNonNull(detail);
    }

    public boolean usesNoVariables() {
        return kinds == 0;
    }

    public static Expr sum(List<Expr> terms) {
        return terms.stream().reduce(ZERO, Expr::plus);
    }

    /** Whether any of the conditions holds, for any element. */
    public static Expr any(List<Expr> conditions) {
        return conditions.stream().map(Expr::anywhere).reduce(ZERO, Expr::or);
    }

    private static int bit(VariableKind kind) {
        return 1 << kind.ordinal();
    }

    public Op op() {
        return op;
    }

    public Expr arg(int index) {
        return args[index];
    }

    public List<Expr> args() {
        return List.of(args);
    }

    public double value() {
        return Double.longBitsToDouble(payload);
    }

    public long bits() {
        return payload;
    }

    public int index() {
        return (int) payload;
    }

    public int arrayIndex() {
        return (int) (payload >>> Integer.SIZE);
    }

    public VariableKind kind() {
        return VariableKind.values()[Integer.numberOfTrailingZeros(kinds)];
    }

    public boolean isConstant() {
        return op == Op.CONSTANT;
    }

    public boolean is(double constant) {
        return isConstant() && value() == constant;
    }

    public boolean is(VariableKind kind) {
        return op == Op.VARIABLE && uses(kind);
    }

    public boolean uses(VariableKind kind) {
        return (kinds & bit(kind)) != 0;
    }

    /** Whether it has a value only at the output times, because it uses an incidence or an observation. */
    public boolean isSampled() {
        return uses(VariableKind.INCIDENCE) || uses(VariableKind.OBSERVED);
    }

    public boolean usesOnly(VariableKind... allowed) {
        int others = kinds;
        for (VariableKind kind : allowed) {
            others &= ~bit(kind);
        }
        return others == 0;
    }

    /** A key that is equal for two nodes if they apply the same operation to the same argument nodes. */
    record StructuralKey(
            Op op,
            long payload,
            int kinds,
            List<Expr> args,
            Domain domain,
            @Nullable ArrayDetail detail) {
        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof StructuralKey key
                    && op == key.op
                    && payload == key.payload
                    && kinds == key.kinds
                    && args.equals(key.args)
                    && domain.equals(key.domain)
                    && Objects.equals(detail, key.detail);
        }

        @Override
        public int hashCode() {
            return 31 * (31 * (31 * op.ordinal() + kinds) + Long.hashCode(payload)) + args.hashCode();
        }
    }

    StructuralKey structuralKey() {
        return new StructuralKey(op, payload, kinds, args(), domain, detail);
    }

    public Expr plus(Expr other) {
        return apply(Op.ADD, this, other);
    }

    public Expr plus(double other) {
        return plus(of(other));
    }

    public Expr minus(Expr other) {
        return apply(Op.SUB, this, other);
    }

    public Expr minus(double other) {
        return minus(of(other));
    }

    public Expr times(Expr other) {
        return apply(Op.MUL, this, other);
    }

    public Expr times(double other) {
        return times(of(other));
    }

    /** {@code this * factor + addend}, rounded once. */
    public Expr multiplyAdd(Expr factor, Expr addend) {
        return apply(Op.FMA, this, factor, addend);
    }

    public Expr dividedBy(Expr other) {
        return apply(Op.DIV, this, other);
    }

    public Expr squared() {
        return times(this);
    }

    public Expr negated() {
        return apply(Op.NEG, this);
    }

    public Expr abs() {
        return apply(Op.ABS, this);
    }

    public Expr floor() {
        return apply(Op.FLOOR, this);
    }

    /** Returns the smaller of the two values, or this one if either is NaN. */
    public Expr min(Expr other) {
        return apply(Op.MIN, this, other);
    }

    /** Returns the larger of the two values, or this one if either is NaN. */
    public Expr max(Expr other) {
        return apply(Op.MAX, this, other);
    }

    public Expr lessThan(Expr other) {
        return apply(Op.LT, this, other);
    }

    public Expr atMost(Expr other) {
        return apply(Op.LE, this, other);
    }

    public Expr notEqualTo(Expr other) {
        return apply(Op.NE, this, other);
    }

    public Expr isFinite() {
        return abs().lessThan(INFINITY);
    }

    /** Converts this value to a boolean: 0 if it is zero, and otherwise 1. */
    public Expr asBoolean() {
        return op.type() == Op.Type.BOOLEAN ? this : notEqualTo(ZERO);
    }

    public Expr and(Expr other) {
        return apply(Op.AND, this, other);
    }

    public Expr or(Expr other) {
        return apply(Op.OR, this, other);
    }

    public Expr not() {
        return apply(Op.NOT, this);
    }

    /** {@code if(this, yes, no)}. */
    public Expr select(Expr yes, Expr no) {
        return apply(Op.IF, this, yes, no);
    }
}
