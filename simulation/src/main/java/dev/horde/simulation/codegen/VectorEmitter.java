package dev.horde.simulation.codegen;

import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.Op;
import java.util.function.IntConsumer;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * Emits vector code, which processes several lanes at a time. It uses only those operations of the Vector API whose
 * results IEEE 754 specifies. A boolean is a mask.
 */
record VectorEmitter(MethodVisitor code) implements BytecodeEmitter {
    private static final String API = "jdk/incubator/vector/";
    private static final String REALS = "DoubleVector";
    private static final String LONGS = "LongVector";
    private static final String MASK = "VectorMask";
    private static final String VECTOR = descriptor("Vector");
    private static final String SPECIES = descriptor("VectorSpecies");

    @Override
    public int stride() {
        return VectorSupport.width();
    }

    @Override
    public Type typeOf(Op.Type type) {
        return Type.getType(descriptor(type == Op.Type.REAL ? REALS : type == Op.Type.LONG ? LONGS : MASK));
    }

    @Override
    public void constant(double value) {
        species(REALS);
        code.visitLdcInsn(value);
        callFactory(REALS, "broadcast", "D");
    }

    @Override
    public void longConstant(long value) {
        species(LONGS);
        code.visitLdcInsn(value);
        callFactory(LONGS, "broadcast", "J");
    }

    @Override
    public void uniform(Runnable address) {
        species(REALS);
        address.run();
        code.visitInsn(Opcodes.DALOAD);
        callFactory(REALS, "broadcast", "D");
    }

    @Override
    public void load(Op.Type type, Runnable address) {
        boolean isLong = type == Op.Type.LONG;
        species(isLong ? LONGS : REALS);
        address.run();
        callFactory(isLong ? LONGS : REALS, "fromArray", isLong ? "[JI" : "[DI");
    }

    @Override
    public void store(Op.Type type, Runnable value, Runnable address) {
        boolean isLong = type == Op.Type.LONG;
        value.run();
        address.run();
        call(isLong ? LONGS : REALS, "intoArray", isLong ? "[JI" : "[DI", "V");
    }

    @Override
    public void toNumber(Runnable condition) {
        blend(condition, () -> constant(1), () -> constant(0));
    }

    @Override
    public void operation(Expr node, IntConsumer argument) {
        Op op = node.op();
        if (op == Op.IF) {
            blend(() -> argument.accept(0), () -> argument.accept(1), () -> argument.accept(2));
            return;
        }
        argument.accept(0);
        switch (op) {
            case ADD, SUB, MUL, DIV -> {
                operator(op.name(), op == Op.ADD || op == Op.MUL ? "Associative" : "Binary");
                argument.accept(1);
                call(REALS, "lanewise", operatorType("Binary") + VECTOR, descriptor(REALS));
            }
            case FMA -> {
                operator(op.name(), "Ternary");
                argument.accept(1);
                argument.accept(2);
                call(REALS, "lanewise", operatorType("Ternary") + VECTOR + VECTOR, descriptor(REALS));
            }
            case NEG, ABS, SQRT -> call(REALS, op.label(), "", descriptor(REALS));
            case LT, LE, EQ, NE -> {
                operator(op.name(), "Comparison");
                argument.accept(1);
                call(REALS, "compare", operatorType("Comparison") + VECTOR, descriptor(MASK));
            }
            case AND, OR -> {
                argument.accept(1);
                call(MASK, op.label(), descriptor(MASK), descriptor(MASK));
            }
            case NOT -> call(MASK, "not", "", descriptor(MASK));
            case TO_BITS -> call(REALS, "reinterpretAsLongs", "", descriptor(LONGS));
            case FROM_BITS -> call(LONGS, "reinterpretAsDoubles", "", descriptor(REALS));
            case LONG_ADD, LONG_SUB, LONG_AND, LONG_OR, LONG_XOR -> {
                operator(op.name().substring("LONG_".length()), op == Op.LONG_SUB ? "Binary" : "Associative");
                argument.accept(1);
                call(LONGS, "lanewise", operatorType("Binary") + VECTOR, descriptor(LONGS));
            }
            case SHIFT_LEFT, SHIFT_RIGHT -> {
                operator(op == Op.SHIFT_LEFT ? "LSHL" : "LSHR", "Binary");
                code.visitLdcInsn(node.arg(1).bits());
                call(LONGS, "lanewise", operatorType("Binary") + "J", descriptor(LONGS));
            }
            default -> throw new IllegalArgumentException(op + " has no vector form");
        }
    }

    private void blend(Runnable mask, Runnable yes, Runnable no) {
        no.run();
        yes.run();
        mask.run();
        call(REALS, "blend", VECTOR + descriptor(MASK), descriptor(REALS));
    }

    private void species(String owner) {
        code.visitFieldInsn(Opcodes.GETSTATIC, API + owner, "SPECIES_" + VectorSupport.width() * Double.SIZE, SPECIES);
    }

    private void operator(String name, String type) {
        code.visitFieldInsn(Opcodes.GETSTATIC, API + "VectorOperators", name, operatorType(type));
    }

    private void callFactory(String owner, String name, String arguments) {
        code.visitMethodInsn(
                Opcodes.INVOKESTATIC, API + owner, name, "(" + SPECIES + arguments + ")" + descriptor(owner), false);
    }

    private void call(String owner, String name, String arguments, String result) {
        code.visitMethodInsn(Opcodes.INVOKEVIRTUAL, API + owner, name, "(" + arguments + ")" + result, false);
    }

    private static String operatorType(String type) {
        return descriptor("VectorOperators$" + type);
    }

    private static String descriptor(String name) {
        return "L" + API + name + ";";
    }
}
