package dev.horde.simulation.codegen;

import static java.util.Objects.requireNonNull;

import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.Op;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * A compiled formula that computes one element from operands at listed positions of an array. All elements of a family
 * share one, so it is for engines that compute only the elements that have changed.
 */
public abstract class ElementFormula {
    private static final int VALUES = 1;
    private static final int POSITIONS = 2;
    private static final int FIRST = 3;

    ElementFormula() {}

    /** Operand k of the formula is {@code values[positions[first + k]]}. */
    public abstract double evaluate(double[] values, int[] positions, int first);

    /** Compiles a scalar expression in which register k stands for operand k. */
    public static ElementFormula compile(Expr formula) {
        Expr lowered = KernelLowering.lower(
                        List.of(new KernelBuilder.Assignment(null, formula, Segment.Action.COMPUTE)))
                .get(0)
                .value();
        return HiddenClasses.define(ElementFormula.class, "Compiled", "evaluate", "([D[II)D", code -> {
            Writer writer = new Writer(code);
            ExprTraversal.nodes(List.of(lowered)).forEach(writer::compute);
            writer.push(lowered, Op.Type.REAL);
            code.visitInsn(Opcodes.DRETURN);
        });
    }

    private static final class Writer {
        private final MethodVisitor code;
        private final ScalarEmitter emitter;
        private final Map<Expr, Integer> slots = new HashMap<>();

        Writer(MethodVisitor code) {
            this.code = code;
            emitter = new ScalarEmitter(code);
        }

        void compute(Expr node) {
            switch (node.op()) {
                case CONSTANT -> emitter.constant(node.value());
                case LONG_CONSTANT -> emitter.longConstant(node.bits());
                case VARIABLE ->
                    emitter.load(Op.Type.REAL, () -> {
                        code.visitVarInsn(Opcodes.ALOAD, VALUES);
                        code.visitVarInsn(Opcodes.ALOAD, POSITIONS);
                        code.visitVarInsn(Opcodes.ILOAD, FIRST);
                        code.visitLdcInsn(node.index());
                        code.visitInsn(Opcodes.IADD);
                        code.visitInsn(Opcodes.IALOAD);
                    });
                default -> emitter.operation(node, i -> push(node.arg(i), SegmentClassWriter.argumentType(node, i)));
            }
            int slot = FIRST + 1 + 2 * slots.size();
            slots.put(node, slot);
            code.visitVarInsn(typeOf(node).getOpcode(Opcodes.ISTORE), slot);
        }

        void push(Expr node, Op.Type expected) {
            Runnable load =
                    () -> code.visitVarInsn(typeOf(node).getOpcode(Opcodes.ILOAD), requireNonNull(slots.get(node)));
            if (node.op().type() == expected) {
                load.run();
            } else if (expected == Op.Type.REAL) {
                emitter.toNumber(load);
            } else {
                emitter.operation(
                        Expr.TIME.notEqualTo(Expr.ZERO),
                        i -> (i == 0 ? load : (Runnable) () -> emitter.constant(0)).run());
            }
        }

        private Type typeOf(Expr node) {
            return emitter.typeOf(node.op().type());
        }
    }
}
