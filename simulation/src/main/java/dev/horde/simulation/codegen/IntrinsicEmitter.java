package dev.horde.simulation.codegen;

import static java.util.Objects.requireNonNull;

import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.Op;
import java.util.EnumMap;
import java.util.Map;
import java.util.function.IntConsumer;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * Emits vector code as calls of the {@link VectorIntrinsics}. Each call is the one that the Vector API makes for the code
 * of {@link VectorEmitter}. Loads and stores do not check their bounds.
 */
record IntrinsicEmitter(MethodVisitor code) implements BytecodeEmitter {
    private record Intrinsic(String descriptor, int opcode) {}

    private static final Map<IntrinsicOperation, Intrinsic> INTRINSICS = new EnumMap<>(IntrinsicOperation.class);
    private static final Map<Op.Type, Type> BOXES = new EnumMap<>(Op.Type.class);

    static {
        for (IntrinsicOperation operation : IntrinsicOperation.values()) {
            INTRINSICS.put(
                    operation,
                    new Intrinsic(
                            Type.getMethodDescriptor(VectorIntrinsics.method(operation.method)),
                            operation.opcode.isEmpty() ? 0 : VectorIntrinsics.constant(operation.opcode)));
        }
        for (Op.Type type : Op.Type.values()) {
            BOXES.put(type, Type.getObjectType(IntrinsicClassWriter.boxName(type)));
        }
    }

    @Override
    public int stride() {
        return VectorSupport.width();
    }

    @Override
    public Type typeOf(Op.Type type) {
        return requireNonNull(BOXES.get(type));
    }

    @Override
    public void constant(double value) {
        broadcast(
                IntrinsicOperation.BROADCAST, Op.Type.REAL, () -> code.visitLdcInsn(Double.doubleToRawLongBits(value)));
    }

    @Override
    public void longConstant(long value) {
        broadcast(IntrinsicOperation.LONG_BROADCAST, Op.Type.LONG, () -> code.visitLdcInsn(value));
    }

    @Override
    public void uniform(Runnable address) {
        broadcast(IntrinsicOperation.BROADCAST, Op.Type.REAL, () -> {
            address.run();
            code.visitInsn(Opcodes.DALOAD);
            code.visitMethodInsn(Opcodes.INVOKESTATIC, "java/lang/Double", "doubleToRawLongBits", "(D)J", false);
        });
    }

    @Override
    public void load(Op.Type type, Runnable address) {
        shape(type);
        rawAddress(address);
        arrayAndIndex(address);
        code.visitInsn(Opcodes.ACONST_NULL);
        call(IntrinsicOperation.LOAD, type);
    }

    @Override
    public void store(Op.Type type, Runnable value, Runnable address) {
        shape(type);
        rawAddress(address);
        operand(value);
        arrayAndIndex(address);
        call(IntrinsicOperation.STORE);
    }

    @Override
    public void toNumber(Runnable condition) {
        blend(condition, () -> constant(1), () -> constant(0));
    }

    @Override
    public void operation(Expr node, IntConsumer argument) {
        Op op = node.op();
        Runnable first = () -> argument.accept(0);
        Runnable second = () -> argument.accept(1);
        switch (op) {
            case NEG, ABS, SQRT -> lanewise(operationOf(op), op.type(), first);
            case ADD, SUB, MUL, DIV, AND, OR, LONG_ADD, LONG_SUB, LONG_AND, LONG_OR, LONG_XOR ->
                lanewise(operationOf(op), op.type(), first, second);
            case FMA -> lanewise(IntrinsicOperation.FMA, op.type(), first, second, () -> argument.accept(2));
            case IF -> blend(first, second, () -> argument.accept(2));
            case NOT ->
                lanewise(
                        IntrinsicOperation.XOR,
                        op.type(),
                        first,
                        () -> broadcast(IntrinsicOperation.MASK_BROADCAST, op.type(), () -> code.visitLdcInsn(-1L)));
            case LT, LE, EQ, NE -> {
                opcode(operationOf(op));
                shapeWithMask();
                operand(first);
                operand(second);
                onJava25(Opcodes.ACONST_NULL);
                call(operationOf(op), op.type());
            }
            case TO_BITS, FROM_BITS -> {
                opcode(operationOf(op));
                shape(op == Op.TO_BITS ? Op.Type.REAL : Op.Type.LONG);
                shape(op.type());
                operand(first);
                code.visitInsn(Opcodes.ACONST_NULL);
                call(operationOf(op), op.type());
            }
            case SHIFT_LEFT, SHIFT_RIGHT -> {
                beginLanewise(operationOf(op), op.type());
                operand(first);
                code.visitIntInsn(Opcodes.BIPUSH, (int) (node.arg(1).bits() & (Long.SIZE - 1)));
                onJava25(Opcodes.ACONST_NULL);
                call(operationOf(op), op.type());
            }
            default -> throw new IllegalArgumentException(op + " has no vector form");
        }
    }

    private static IntrinsicOperation operationOf(Op op) {
        return IntrinsicOperation.valueOf(op.name());
    }

    private void broadcast(IntrinsicOperation operation, Op.Type type, Runnable bits) {
        shape(type);
        bits.run();
        // This mode gives every lane the same bits.
        onJava25(Opcodes.ICONST_0);
        code.visitInsn(Opcodes.ACONST_NULL);
        call(operation, type);
    }

    private void lanewise(IntrinsicOperation operation, Op.Type type, Runnable... operands) {
        beginLanewise(operation, type);
        for (Runnable operand : operands) {
            operand(operand);
        }
        onJava25(Opcodes.ACONST_NULL);
        call(operation, type);
    }

    private void beginLanewise(IntrinsicOperation operation, Op.Type type) {
        opcode(operation);
        code.visitLdcInsn(typeOf(type));
        onJava25(Opcodes.ACONST_NULL);
        elements(type);
    }

    private void blend(Runnable mask, Runnable yes, Runnable no) {
        shapeWithMask();
        operand(no);
        operand(yes);
        operand(mask);
        call(IntrinsicOperation.IF, Op.Type.REAL);
    }

    /** Pushes a vector. The compiler replaces an intrinsic only if it knows that no operand is null, so this checks. */
    private void operand(Runnable value) {
        value.run();
        code.visitInsn(Opcodes.DUP);
        code.visitMethodInsn(Opcodes.INVOKEVIRTUAL, "java/lang/Object", "getClass", "()Ljava/lang/Class;", false);
        code.visitInsn(Opcodes.POP);
    }

    /** Pushes the array and the offset in bytes. An array that might be null would get memory barriers, so this checks. */
    private void rawAddress(Runnable address) {
        address.run();
        code.visitInsn(Opcodes.DUP2);
        code.visitInsn(Opcodes.POP);
        code.visitInsn(Opcodes.ARRAYLENGTH);
        code.visitInsn(Opcodes.POP);
        code.visitInsn(Opcodes.I2L);
        code.visitInsn(Opcodes.ICONST_3);
        code.visitInsn(Opcodes.LSHL);
        code.visitLdcInsn((long) VectorIntrinsics.arrayBaseOffset());
        code.visitInsn(Opcodes.LADD);
        // The address is not in a memory segment.
        onJava25(Opcodes.ICONST_0);
    }

    private void arrayAndIndex(Runnable address) {
        address.run();
        onJava25(Opcodes.I2L);
    }

    private void shape(Op.Type type) {
        code.visitLdcInsn(typeOf(type));
        elements(type);
    }

    private void shapeWithMask() {
        code.visitLdcInsn(typeOf(Op.Type.REAL));
        code.visitLdcInsn(typeOf(Op.Type.BOOLEAN));
        elements(Op.Type.REAL);
    }

    private void elements(Op.Type type) {
        IntrinsicClassWriter.pushElementClass(code, type);
        code.visitIntInsn(Opcodes.BIPUSH, stride());
    }

    private void opcode(IntrinsicOperation operation) {
        code.visitIntInsn(Opcodes.BIPUSH, requireNonNull(INTRINSICS.get(operation)).opcode);
    }

    /** Emits an instruction for a parameter that Java 17 lacks. A null stands for the mask of a masked operation. */
    private void onJava25(int instruction) {
        if (VectorIntrinsics.JAVA_25) {
            code.visitInsn(instruction);
        }
    }

    private void call(IntrinsicOperation operation, Op.Type result) {
        call(operation);
        code.visitTypeInsn(Opcodes.CHECKCAST, typeOf(result).getInternalName());
    }

    private void call(IntrinsicOperation operation) {
        IntrinsicClassWriter.pushAdapter(code, operation);
        code.visitMethodInsn(
                Opcodes.INVOKESTATIC,
                VectorIntrinsics.INTERNAL_NAME,
                operation.method,
                requireNonNull(INTRINSICS.get(operation)).descriptor,
                false);
    }
}
