package dev.horde.simulation.codegen;

import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.Op;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/** Emits scalar code, which processes one lane at a time with the JVM's own instructions. A boolean is an int. */
record ScalarEmitter(MethodVisitor code) implements BytecodeEmitter {
    @Override
    public int stride() {
        return 1;
    }

    @Override
    public Type typeOf(Op.Type type) {
        return switch (type) {
            case REAL -> Type.DOUBLE_TYPE;
            case BOOLEAN -> Type.INT_TYPE;
            case LONG -> Type.LONG_TYPE;
        };
    }

    @Override
    public void constant(double value) {
        code.visitLdcInsn(value);
    }

    @Override
    public void longConstant(long value) {
        code.visitLdcInsn(value);
    }

    @Override
    public void uniform(Runnable address) {
        load(Op.Type.REAL, address);
    }

    @Override
    public void load(Op.Type type, Runnable address) {
        address.run();
        code.visitInsn(type == Op.Type.LONG ? Opcodes.LALOAD : Opcodes.DALOAD);
    }

    @Override
    public void store(Op.Type type, Runnable value, Runnable address) {
        address.run();
        value.run();
        code.visitInsn(type == Op.Type.LONG ? Opcodes.LASTORE : Opcodes.DASTORE);
    }

    @Override
    public void toNumber(Runnable condition) {
        condition.run();
        code.visitInsn(Opcodes.I2D);
    }

    @Override
    public void operation(Expr node, IntConsumer argument) {
        Op op = node.op();
        argument.accept(0);
        if (op == Op.IF) {
            branch(Opcodes.IFEQ, () -> argument.accept(1), () -> argument.accept(2));
            return;
        }
        IntStream.range(1, op.arity()).forEach(argument);
        switch (op) {
            case ADD -> instructions(Opcodes.DADD);
            case SUB -> instructions(Opcodes.DSUB);
            case MUL -> instructions(Opcodes.DMUL);
            case DIV -> instructions(Opcodes.DDIV);
            case NEG -> instructions(Opcodes.DNEG);
            case LT -> compareUnless(Opcodes.IFGE);
            case LE -> compareUnless(Opcodes.IFGT);
            case EQ -> compareUnless(Opcodes.IFNE);
            case NE -> compareUnless(Opcodes.IFEQ);
            case AND -> instructions(Opcodes.IAND);
            case OR -> instructions(Opcodes.IOR);
            case NOT -> instructions(Opcodes.ICONST_1, Opcodes.IXOR);
            case LONG_ADD -> instructions(Opcodes.LADD);
            case LONG_SUB -> instructions(Opcodes.LSUB);
            case LONG_AND -> instructions(Opcodes.LAND);
            case LONG_OR -> instructions(Opcodes.LOR);
            case LONG_XOR -> instructions(Opcodes.LXOR);
            case SHIFT_LEFT -> instructions(Opcodes.L2I, Opcodes.LSHL);
            case SHIFT_RIGHT -> instructions(Opcodes.L2I, Opcodes.LUSHR);
            case FMA ->
                call(
                        SoftwareFma.IN_HARDWARE ? "java/lang/Math" : Type.getInternalName(SoftwareFma.class),
                        "fma",
                        "(DDD)D");
            case TO_BITS -> call("java/lang/Double", "doubleToRawLongBits", "(D)J");
            case FROM_BITS -> call("java/lang/Double", "longBitsToDouble", "(J)D");
            case ABS, SQRT -> call("java/lang/Math", op.label(), "(D)D");
            default -> call("java/lang/StrictMath", op.label(), op.arity() == 2 ? "(DD)D" : "(D)D");
        }
    }

    private void instructions(int... opcodes) {
        IntStream.of(opcodes).forEach(code::visitInsn);
    }

    private void call(String owner, String name, String descriptor) {
        code.visitMethodInsn(Opcodes.INVOKESTATIC, owner, name, descriptor, false);
    }

    /**
     * Pushes 0 if the jump is taken, and otherwise 1. DCMPG treats NaN as greater, so NaN is neither less than nor
     * equal to anything.
     */
    private void compareUnless(int jump) {
        instructions(Opcodes.DCMPG);
        branch(jump, () -> instructions(Opcodes.ICONST_1), () -> instructions(Opcodes.ICONST_0));
    }

    private void branch(int jump, Runnable ifNotTaken, Runnable ifTaken) {
        Label target = new Label();
        Label after = new Label();
        code.visitJumpInsn(jump, target);
        ifNotTaken.run();
        code.visitJumpInsn(Opcodes.GOTO, after);
        code.visitLabel(target);
        ifTaken.run();
        code.visitLabel(after);
    }
}
