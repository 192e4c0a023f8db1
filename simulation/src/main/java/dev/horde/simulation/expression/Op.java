package dev.horde.simulation.expression;

import java.util.Locale;

/** The operations of an {@link Expr}, with their meaning on numbers. A truth is 1 or 0, and any number but 0 is true. */
public enum Op {
    CONSTANT(0, Type.REAL),
    VARIABLE(0, Type.REAL),
    ADD(2, Type.REAL),
    SUB(2, Type.REAL),
    MUL(2, Type.REAL),
    DIV(2, Type.REAL),
    NEG(1, Type.REAL),
    ABS(1, Type.REAL),
    SQRT(1, Type.REAL),
    MIN(2, Type.REAL),
    MAX(2, Type.REAL),
    IF(3, Type.REAL),
    /** a b + c, rounded once. For the solvers' own arithmetic; a model is worked out as written. */
    FMA(3, Type.REAL),
    /** A power by way of exp and log, which fits in vector lanes but may miss a whole result by a few last bits. For rates. */
    QUICK_POW(2, Type.REAL),
    /** A compartment with each individual counted by a weight. Where all are alike, that is a product. */
    WEIGHTED(2, Type.REAL),
    /** A compartment at some x and y. Where it is spread evenly, that is the compartment itself. */
    PROBE(3, Type.REAL),
    LT(2, Type.TRUTH),
    LE(2, Type.TRUTH),
    EQ(2, Type.TRUTH),
    NE(2, Type.TRUTH),
    AND(2, Type.TRUTH),
    OR(2, Type.TRUTH),
    NOT(1, Type.TRUTH),
    // Each of these is the StrictMath method of its name.
    POW(2, Type.REAL),
    FLOOR(1, Type.REAL),
    EXP(1, Type.REAL),
    EXPM1(1, Type.REAL),
    LOG(1, Type.REAL),
    LOG10(1, Type.REAL),
    LOG1P(1, Type.REAL),
    SIN(1, Type.REAL),
    COS(1, Type.REAL),
    TAN(1, Type.REAL),
    ASIN(1, Type.REAL),
    ACOS(1, Type.REAL),
    ATAN(1, Type.REAL),
    SINH(1, Type.REAL),
    COSH(1, Type.REAL),
    TANH(1, Type.REAL),
    /** Of time, centre, sd and period. {@link GaussianPulse} writes it out before anything evaluates it. */
    PULSE(4, Type.REAL),
    // 64-bit integers, with which kernels draw random numbers and take doubles apart.
    WORD(0, Type.WORD),
    WORD_VARIABLE(0, Type.WORD),
    TO_BITS(1, Type.WORD),
    FROM_BITS(1, Type.REAL),
    WORD_ADD(2, Type.WORD),
    WORD_SUB(2, Type.WORD),
    WORD_AND(2, Type.WORD),
    WORD_OR(2, Type.WORD),
    WORD_XOR(2, Type.WORD),
    SHIFT_LEFT(2, Type.WORD),
    SHIFT_RIGHT(2, Type.WORD);

    public enum Type {
        REAL,
        TRUTH,
        WORD
    }

    private final int arity;
    private final Type type;

    Op(int arity, Type type) {
        this.arity = arity;
        this.type = type;
    }

    public int arity() {
        return arity;
    }

    public Type type() {
        return type;
    }

    /** The name in expressions, and in StrictMath. */
    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }

    public boolean isComparison() {
        return compareTo(LT) >= 0 && compareTo(NE) <= 0;
    }

    public boolean isLibraryCall() {
        return compareTo(POW) >= 0 && compareTo(TANH) <= 0;
    }

    boolean isArithmetic() {
        return compareTo(ADD) >= 0 && compareTo(TANH) <= 0;
    }

    /** The value for these arguments; those past the arity are ignored. */
    double apply(double a, double b, double c) {
        return switch (this) {
            case ADD -> a + b;
            case SUB -> a - b;
            case MUL, WEIGHTED -> a * b;
            case PROBE -> a;
            case DIV -> a / b;
            case NEG -> -a;
            case ABS -> Math.abs(a);
            case SQRT -> Math.sqrt(a);
            case MIN -> b < a ? b : a;
            case MAX -> a < b ? b : a;
            case IF -> a != 0 ? b : c;
            case FMA -> Math.fma(a, b, c);
            case LT -> a < b ? 1 : 0;
            case LE -> a <= b ? 1 : 0;
            case EQ -> a == b ? 1 : 0;
            case NE -> a != b ? 1 : 0;
            case AND -> a != 0 && b != 0 ? 1 : 0;
            case OR -> a != 0 || b != 0 ? 1 : 0;
            case NOT -> a == 0 ? 1 : 0;
            case POW, QUICK_POW -> StrictMath.pow(a, b);
            case FLOOR -> StrictMath.floor(a);
            case EXP -> StrictMath.exp(a);
            case EXPM1 -> StrictMath.expm1(a);
            case LOG -> StrictMath.log(a);
            case LOG10 -> StrictMath.log10(a);
            case LOG1P -> StrictMath.log1p(a);
            case SIN -> StrictMath.sin(a);
            case COS -> StrictMath.cos(a);
            case TAN -> StrictMath.tan(a);
            case ASIN -> StrictMath.asin(a);
            case ACOS -> StrictMath.acos(a);
            case ATAN -> StrictMath.atan(a);
            case SINH -> StrictMath.sinh(a);
            case COSH -> StrictMath.cosh(a);
            case TANH -> StrictMath.tanh(a);
            default -> throw new IllegalStateException(this + " has no value on numbers");
        };
    }
}
