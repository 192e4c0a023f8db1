package dev.horde.simulation.expression;

import java.util.Locale;

/**
 * The operations of an {@link Expr}, and how they are evaluated on numbers. A boolean result is 1 or 0, and any number
 * except 0 counts as true.
 */
public enum Op {
    CONSTANT(0, Type.REAL, Category.LEAF),
    VARIABLE(0, Type.REAL, Category.LEAF),
    ADD(2, Type.REAL, Category.ARITHMETIC),
    SUB(2, Type.REAL, Category.ARITHMETIC),
    MUL(2, Type.REAL, Category.ARITHMETIC),
    DIV(2, Type.REAL, Category.ARITHMETIC),
    NEG(1, Type.REAL, Category.ARITHMETIC),
    ABS(1, Type.REAL, Category.ARITHMETIC),
    SQRT(1, Type.REAL, Category.ARITHMETIC),
    MIN(2, Type.REAL, Category.ARITHMETIC),
    MAX(2, Type.REAL, Category.ARITHMETIC),
    IF(3, Type.REAL, Category.ARITHMETIC),
    /**
     * Fused multiply-add: a * b + c, rounded once. Only the solvers' own arithmetic uses it; a model is computed as
     * written.
     */
    FMA(3, Type.REAL, Category.ARITHMETIC),
    /**
     * A power computed with exp and log, which is used for rates. It can be vectorised, but a result that should be an
     * integer may be wrong in its last few bits.
     */
    QUICK_POW(2, Type.REAL, Category.ARITHMETIC),
    /** A compartment in which each individual is counted with a weight. If all are alike, this is a product. */
    WEIGHTED(2, Type.REAL, Category.MODEL_FUNCTION),
    /** A compartment's value at a position x, y. If it is spread evenly, this is the compartment itself. */
    PROBE(3, Type.REAL, Category.MODEL_FUNCTION),
    LT(2, Type.BOOLEAN, Category.COMPARISON),
    LE(2, Type.BOOLEAN, Category.COMPARISON),
    EQ(2, Type.BOOLEAN, Category.COMPARISON),
    NE(2, Type.BOOLEAN, Category.COMPARISON),
    AND(2, Type.BOOLEAN, Category.LOGIC),
    OR(2, Type.BOOLEAN, Category.LOGIC),
    NOT(1, Type.BOOLEAN, Category.LOGIC),

    POW(2, Type.REAL, Category.LIBRARY_CALL),
    FLOOR(1, Type.REAL, Category.LIBRARY_CALL),
    EXP(1, Type.REAL, Category.LIBRARY_CALL),
    EXPM1(1, Type.REAL, Category.LIBRARY_CALL),
    LOG(1, Type.REAL, Category.LIBRARY_CALL),
    LOG10(1, Type.REAL, Category.LIBRARY_CALL),
    LOG1P(1, Type.REAL, Category.LIBRARY_CALL),
    SIN(1, Type.REAL, Category.LIBRARY_CALL),
    COS(1, Type.REAL, Category.LIBRARY_CALL),
    TAN(1, Type.REAL, Category.LIBRARY_CALL),
    ASIN(1, Type.REAL, Category.LIBRARY_CALL),
    ACOS(1, Type.REAL, Category.LIBRARY_CALL),
    ATAN(1, Type.REAL, Category.LIBRARY_CALL),
    SINH(1, Type.REAL, Category.LIBRARY_CALL),
    COSH(1, Type.REAL, Category.LIBRARY_CALL),
    TANH(1, Type.REAL, Category.LIBRARY_CALL),
    /** A {@link GaussianPulse}, whose arguments are the time, the centre, the sd and the period. */
    PULSE(4, Type.REAL, Category.MODEL_FUNCTION),
    /**
     * A value as it was some time ago. Its arguments are the value, the lag and the variable {@link VariableKind#PAST}.
     */
    DELAY(3, Type.REAL, Category.MODEL_FUNCTION),

    /** A constant array. */
    ARRAY(0, Type.REAL, Category.LEAF),
    /** An array that is read at a {@link Subscript} for each of some dimensions. */
    INDEX(1, Type.REAL, Category.LINEAR_MAP),
    /** The sum of an array over one dimension. */
    SUM(1, Type.REAL, Category.LINEAR_MAP),
    /** The elements of an array at listed positions. */
    GATHER(1, Type.REAL, Category.LINEAR_MAP),
    /** A {@link Contraction} of two flat arrays. */
    CONTRACT(2, Type.REAL, Category.LINEAR_MAP),

    // Operations on 64-bit integers, which kernels use to draw random numbers and to access the bits of doubles.
    LONG_CONSTANT(0, Type.LONG, Category.LEAF),
    LONG_VARIABLE(0, Type.LONG, Category.LEAF),
    TO_BITS(1, Type.LONG, Category.BITWISE),
    FROM_BITS(1, Type.REAL, Category.BITWISE),
    LONG_ADD(2, Type.LONG, Category.BITWISE),
    LONG_SUB(2, Type.LONG, Category.BITWISE),
    LONG_AND(2, Type.LONG, Category.BITWISE),
    LONG_OR(2, Type.LONG, Category.BITWISE),
    LONG_XOR(2, Type.LONG, Category.BITWISE),
    SHIFT_LEFT(2, Type.LONG, Category.BITWISE),
    SHIFT_RIGHT(2, Type.LONG, Category.BITWISE);

    public enum Type {
        REAL,
        BOOLEAN,
        LONG
    }

    private enum Category {
        LEAF,
        ARITHMETIC,
        COMPARISON,
        LOGIC,
        /** The method of {@link StrictMath} that has the operation's name. */
        LIBRARY_CALL,
        /** A function of the modelling language that a lowering pass replaces with other operations. */
        MODEL_FUNCTION,
        /** It moves or adds up the elements of arrays. */
        LINEAR_MAP,
        BITWISE
    }

    private final int arity;
    private final Type type;
    private final Category category;

    Op(int arity, Type type, Category category) {
        this.arity = arity;
        this.type = type;
        this.category = category;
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
        return category == Category.COMPARISON;
    }

    /** Whether each element of the result depends only on the same element of each argument. */
    public boolean isElementwise() {
        return arity > 0 && category != Category.LINEAR_MAP;
    }

    public boolean isLibraryCall() {
        return category == Category.LIBRARY_CALL;
    }

    /** Whether the operation has a value when all its arguments are numbers. */
    public boolean isNumeric() {
        return switch (category) {
            case ARITHMETIC, COMPARISON, LOGIC, LIBRARY_CALL -> true;
            case LEAF, MODEL_FUNCTION, LINEAR_MAP, BITWISE -> false;
        };
    }

    /** Evaluates the operation. Arguments beyond its arity are ignored. */
    double apply(double a, double b, double c) {
        return switch (this) {
            case ADD -> a + b;
            case SUB -> a - b;
            case MUL -> a * b;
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
            default -> throw new IllegalStateException(this + " cannot be evaluated on numbers");
        };
    }
}
