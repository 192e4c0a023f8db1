package dev.horde.simulation.codegen;

import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.Op;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * Generates the code of a {@link MatrixTile}. Each element is one chain of fused multiply-adds in the order of its terms,
 * so both forms give the same bits. Narrow vectors pass over the terms several times, for some of the columns each time.
 */
final class MatrixTileWriter {
    private static final int LEFT = 1;
    private static final int IN_LEFT = 2;
    private static final int RIGHT = 3;
    private static final int IN_RIGHT = 4;
    private static final int RESULT = 5;
    private static final int IN_RESULT = 6;
    private static final int PASSES_LEFT = 7;
    private static final int TERM = 8;

    /** Processors with the widest vectors have 32 registers, and others may have only 16. */
    private static final int MAX_WIDEST_SUMS = 16;

    private static final int MAX_SUMS = 9;

    private static final Expr MULTIPLY_ADD = Expr.TIME.multiplyAdd(Expr.TIME, Expr.TIME);

    /** One running sum, for the columns of one vector. */
    private record Sum(int row, int column) {}

    private final MethodVisitor code;
    private final BytecodeEmitter emitter;
    private final MatrixTile.Shape shape;
    private final Type type;
    private int nextSlot = TERM + 1;

    private MatrixTileWriter(MethodVisitor code, MatrixTile.Shape shape, boolean vectors) {
        this.code = code;
        this.shape = shape;
        emitter = BytecodeEmitter.of(code, vectors);
        type = emitter.typeOf(Op.Type.REAL);
    }

    static MatrixTile define(MatrixTile.Shape shape, KernelCode.Form form) {
        boolean vectors = form == KernelCode.Form.VECTOR;
        return HiddenClasses.define(
                MatrixTile.class,
                vectors ? "InVectors" : "InPlain",
                "run",
                "([DI[DI[DI)V",
                code -> new MatrixTileWriter(code, shape, vectors).write());
    }

    private void write() {
        Label hasResult = new Label();
        code.visitVarInsn(Opcodes.ILOAD, IN_RESULT);
        code.visitJumpInsn(Opcodes.IFGE, hasResult);
        code.visitInsn(Opcodes.RETURN);
        code.visitLabel(hasResult);
        int width = shape.blocks() * MatrixTile.BLOCK;
        int columns = columnsInPass(width);
        List<Sum> sums = new ArrayList<>();
        for (int column = 0; column < columns; column += emitter.stride()) {
            for (int row = 0; row < shape.rows(); row++) {
                sums.add(new Sum(row, column));
            }
        }
        code.visitLdcInsn(width / columns);
        code.visitVarInsn(Opcodes.ISTORE, PASSES_LEFT);
        Label pass = new Label();
        code.visitLabel(pass);
        writePass(sums);
        if (columns < width) {
            code.visitIincInsn(IN_LEFT, shape.leftHasColumns() ? columns : 0);
            code.visitIincInsn(IN_RIGHT, columns);
            code.visitIincInsn(IN_RESULT, columns);
            code.visitIincInsn(PASSES_LEFT, -1);
            code.visitVarInsn(Opcodes.ILOAD, PASSES_LEFT);
            code.visitJumpInsn(Opcodes.IFGT, pass);
        }
        code.visitInsn(Opcodes.RETURN);
    }

    /** Returns the largest equal part of the columns whose sums fit in the processor's registers. */
    private int columnsInPass(int width) {
        int vectors = (emitter.stride() == MatrixTile.BLOCK ? MAX_WIDEST_SUMS : MAX_SUMS) / shape.rows();
        while (width % (vectors * emitter.stride()) != 0) {
            vectors--;
        }
        return vectors * emitter.stride();
    }

    private void writePass(List<Sum> sums) {
        int[] slots =
                sums.stream().mapToInt(sum -> store(() -> emitter.constant(0))).toArray();
        code.visitInsn(Opcodes.ICONST_0);
        code.visitVarInsn(Opcodes.ISTORE, TERM);
        Label loop = new Label();
        code.visitLabel(loop);
        Map<Integer, Integer> lefts = new HashMap<>();
        Map<Integer, Integer> rights = new HashMap<>();
        for (int i = 0; i < slots.length; i++) {
            Sum sum = sums.get(i);
            int[] operands = {
                lefts.computeIfAbsent(
                        sum.row * shape.leftRowStride() + (shape.leftHasColumns() ? sum.column : 0), this::loadLeft),
                rights.computeIfAbsent(
                        sum.column,
                        column -> store(() -> emitter.load(
                                Op.Type.REAL, () -> address(RIGHT, IN_RIGHT, shape.rightTermStride(), column)))),
                slots[i]
            };
            emitter.operation(MULTIPLY_ADD, argument -> load(operands[argument]));
            code.visitVarInsn(type.getOpcode(Opcodes.ISTORE), slots[i]);
        }
        code.visitIincInsn(TERM, 1);
        code.visitVarInsn(Opcodes.ILOAD, TERM);
        code.visitLdcInsn(shape.depth());
        code.visitJumpInsn(Opcodes.IF_ICMPLT, loop);
        for (int i = 0; i < slots.length; i++) {
            int slot = slots[i];
            int offset = sums.get(i).row * shape.resultRowStride() + sums.get(i).column;
            emitter.store(Op.Type.REAL, () -> load(slot), () -> address(RESULT, IN_RESULT, 0, offset));
        }
    }

    private int loadLeft(int offset) {
        Runnable address = () -> address(LEFT, IN_LEFT, shape.leftTermStride(), offset);
        return store(
                shape.leftHasColumns() ? () -> emitter.load(Op.Type.REAL, address) : () -> emitter.uniform(address));
    }

    private void address(int array, int start, int termStride, int offset) {
        code.visitVarInsn(Opcodes.ALOAD, array);
        code.visitVarInsn(Opcodes.ILOAD, start);
        code.visitVarInsn(Opcodes.ILOAD, TERM);
        code.visitLdcInsn(termStride);
        code.visitInsn(Opcodes.IMUL);
        code.visitInsn(Opcodes.IADD);
        code.visitLdcInsn(offset);
        code.visitInsn(Opcodes.IADD);
    }

    private int store(Runnable value) {
        value.run();
        int slot = nextSlot;
        code.visitVarInsn(type.getOpcode(Opcodes.ISTORE), slot);
        nextSlot += type.getSize();
        return slot;
    }

    private void load(int slot) {
        code.visitVarInsn(type.getOpcode(Opcodes.ILOAD), slot);
    }
}
