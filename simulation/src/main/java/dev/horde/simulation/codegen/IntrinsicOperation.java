package dev.horde.simulation.codegen;

import dev.horde.simulation.expression.Op;
import java.util.Arrays;

/**
 * An operation of the {@link VectorIntrinsics}, with its default implementation: the lane by lane code that the JVM runs
 * in place of the vector instruction until the caller is optimised.
 */
enum IntrinsicOperation {
    LOAD("load", ""),
    STORE("store", ""),
    BROADCAST(VectorIntrinsics.JAVA_25 ? "fromBitsCoerced" : "broadcastCoerced", ""),
    LONG_BROADCAST(BROADCAST.method, ""),
    MASK_BROADCAST(BROADCAST.method, ""),
    ADD("binaryOp", "VECTOR_OP_ADD"),
    SUB("binaryOp", "VECTOR_OP_SUB"),
    MUL("binaryOp", "VECTOR_OP_MUL"),
    DIV("binaryOp", "VECTOR_OP_DIV"),
    NEG("unaryOp", "VECTOR_OP_NEG"),
    ABS("unaryOp", "VECTOR_OP_ABS"),
    SQRT("unaryOp", "VECTOR_OP_SQRT"),
    FMA("ternaryOp", "VECTOR_OP_FMA"),
    IF("blend", ""),
    LT("compare", "BT_lt"),
    LE("compare", "BT_le"),
    EQ("compare", "BT_eq"),
    NE("compare", "BT_ne"),
    AND("binaryOp", "VECTOR_OP_AND"),
    OR("binaryOp", "VECTOR_OP_OR"),
    XOR("binaryOp", "VECTOR_OP_XOR"),
    TO_BITS("convert", "VECTOR_OP_REINTERPRET"),
    FROM_BITS("convert", "VECTOR_OP_REINTERPRET"),
    LONG_ADD("binaryOp", "VECTOR_OP_ADD"),
    LONG_SUB("binaryOp", "VECTOR_OP_SUB"),
    LONG_AND("binaryOp", "VECTOR_OP_AND"),
    LONG_OR("binaryOp", "VECTOR_OP_OR"),
    LONG_XOR("binaryOp", "VECTOR_OP_XOR"),
    SHIFT_LEFT("broadcastInt", "VECTOR_OP_LSHIFT"),
    SHIFT_RIGHT("broadcastInt", "VECTOR_OP_URSHIFT");

    /** A lazy holder, because the generated classes depend on the constants of this enum. */
    private static final class Boxes {
        static final int WIDTH = VectorSupport.width();
        static final VectorBox REALS = IntrinsicClassWriter.prototype(Op.Type.REAL);
        static final VectorBox LONGS = IntrinsicClassWriter.prototype(Op.Type.LONG);
        static final VectorBox MASK = IntrinsicClassWriter.prototype(Op.Type.BOOLEAN);
    }

    /** The name of the intrinsic. */
    final String method;

    /** The name of the constant that tells the intrinsic which operation to do, or empty if it has only one. */
    final String opcode;

    IntrinsicOperation(String method, String opcode) {
        this.method = method;
        this.opcode = opcode;
    }

    /**
     * Applies the operation to the arguments that its intrinsic passes on: the first three objects, and the one number.
     * Those that the operation does not have are ignored.
     */
    Object apply(Object a, Object b, Object c, long number) {
        int index = (int) number;
        return switch (this) {
            case LOAD ->
                a instanceof double[] reals
                        ? Boxes.REALS.with(Arrays.copyOfRange(reals, index, index + Boxes.WIDTH))
                        : Boxes.LONGS.with(Arrays.copyOfRange((long[]) a, index, index + Boxes.WIDTH));
            case STORE -> {
                System.arraycopy(((VectorBox) b).lanes(), 0, a, index, Boxes.WIDTH);
                yield a;
            }
            case BROADCAST, ADD, SUB, MUL, DIV, NEG, ABS, SQRT, FMA, IF, FROM_BITS -> {
                double[] lanes = new double[Boxes.WIDTH];
                for (int i = 0; i != lanes.length; i++) {
                    lanes[i] = realResult(a, b, c, number, i);
                }
                yield Boxes.REALS.with(lanes);
            }
            case MASK_BROADCAST, LT, LE, EQ, NE, AND, OR, XOR -> {
                boolean[] lanes = new boolean[Boxes.WIDTH];
                for (int i = 0; i != lanes.length; i++) {
                    lanes[i] = booleanResult(a, b, number, i);
                }
                yield Boxes.MASK.with(lanes);
            }
            default -> {
                long[] lanes = new long[Boxes.WIDTH];
                for (int i = 0; i != lanes.length; i++) {
                    lanes[i] = longResult(a, b, number, i);
                }
                yield Boxes.LONGS.with(lanes);
            }
        };
    }

    private double realResult(Object a, Object b, Object c, long number, int i) {
        return switch (this) {
            case ADD -> real(a, i) + real(b, i);
            case SUB -> real(a, i) - real(b, i);
            case MUL -> real(a, i) * real(b, i);
            case DIV -> real(a, i) / real(b, i);
            case NEG -> -real(a, i);
            case ABS -> Math.abs(real(a, i));
            case SQRT -> Math.sqrt(real(a, i));
            case FMA -> Math.fma(real(a, i), real(b, i), real(c, i));
            case IF -> real(isSet(c, i) ? b : a, i);
            case FROM_BITS -> Double.longBitsToDouble(bits(a, i));
            default -> Double.longBitsToDouble(number);
        };
    }

    private boolean booleanResult(Object a, Object b, long number, int i) {
        return switch (this) {
            case LT -> real(a, i) < real(b, i);
            case LE -> real(a, i) <= real(b, i);
            case EQ -> real(a, i) == real(b, i);
            case NE -> real(a, i) != real(b, i);
            case AND -> isSet(a, i) && isSet(b, i);
            case OR -> isSet(a, i) || isSet(b, i);
            case XOR -> isSet(a, i) != isSet(b, i);
            default -> number != 0;
        };
    }

    private long longResult(Object a, Object b, long number, int i) {
        return switch (this) {
            case TO_BITS -> Double.doubleToRawLongBits(real(a, i));
            case LONG_ADD -> bits(a, i) + bits(b, i);
            case LONG_SUB -> bits(a, i) - bits(b, i);
            case LONG_AND -> bits(a, i) & bits(b, i);
            case LONG_OR -> bits(a, i) | bits(b, i);
            case LONG_XOR -> bits(a, i) ^ bits(b, i);
            case SHIFT_LEFT -> bits(a, i) << number;
            case SHIFT_RIGHT -> bits(a, i) >>> number;
            default -> number;
        };
    }

    private static double real(Object box, int lane) {
        return ((double[]) ((VectorBox) box).lanes())[lane];
    }

    private static long bits(Object box, int lane) {
        return ((long[]) ((VectorBox) box).lanes())[lane];
    }

    private static boolean isSet(Object box, int lane) {
        return ((boolean[]) ((VectorBox) box).lanes())[lane];
    }
}
