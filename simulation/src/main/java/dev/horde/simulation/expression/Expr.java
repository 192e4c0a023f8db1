package dev.horde.simulation.expression;

import java.util.List;

/**
 * A node of an expression graph. Nodes are immutable and compare by identity, and constants are folded as nodes are
 * built. An {@link ExprRewriter} merges equal nodes into one object. Graphs may be very deep, so no traversal uses
 * recursion.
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

    private Expr(Op op, Expr[] args, long payload, int kinds) {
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
        return new Expr(op, args.clone(), 0, kinds);
    }

    public static Expr sum(List<Expr> terms) {
        return terms.stream().reduce(ZERO, Expr::plus);
    }

    public static Expr any(List<Expr> conditions) {
        return conditions.stream().reduce(ZERO, Expr::or);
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

    public boolean usesOnly(VariableKind... allowed) {
        int others = kinds;
        for (VariableKind kind : allowed) {
            others &= ~bit(kind);
        }
        return others == 0;
    }

    /** A key that is equal for two nodes if they apply the same operation to the same argument nodes. */
    record StructuralKey(Op op, long payload, int kinds, List<Expr> args) {}

    StructuralKey structuralKey() {
        return new StructuralKey(op, payload, kinds, args());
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
