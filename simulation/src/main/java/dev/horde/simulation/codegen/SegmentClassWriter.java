package dev.horde.simulation.codegen;

import static java.util.Objects.requireNonNull;

import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.Op;
import dev.horde.simulation.expression.VariableKind;
import java.lang.invoke.MethodHandles;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * Generates the bytecode of a segment as a loop over lanes. The class is a hidden class, so it can be unloaded when it
 * is no longer referenced.
 */
final class SegmentClassWriter {
    private static final String FRAME = Type.getInternalName(RegisterFile.class);
    private static final int LANE = 2;
    private static final int END = 3;
    private static final int INDEX = 4;
    private static final int SPARE_INDEX = 5;
    private static final int SHIFT = 6;
    private static final int SHIFTED_INDEX = 7;

    private record Local(int slot, Op.Type type) {}

    private final MethodVisitor code;
    private final BytecodeEmitter emitter;
    private final int lanes;
    private final KernelLoop repetition;
    private final Map<Expr, Local> locals = new HashMap<>();
    private final Map<Segment.Cell, Integer> arrays = new HashMap<>();
    private int nextSlot = SHIFTED_INDEX + 1;

    private SegmentClassWriter(MethodVisitor code, boolean vectors, int lanes, KernelLoop repetition) {
        this.repetition = repetition;
        this.code = code;
        this.emitter = vectors ? new VectorEmitter(code) : new ScalarEmitter(code);
        this.lanes = lanes;
    }

    static CompiledSegment define(Segment segment, int lanes, KernelLoop repetition) {
        ClassWriter type = new ClassWriter(ClassWriter.COMPUTE_FRAMES);
        String part = Type.getInternalName(CompiledSegment.class);
        type.visit(
                Opcodes.V17, Opcodes.ACC_FINAL, part + (segment.vectors() ? "InVectors" : "InPlain"), null, part, null);
        MethodVisitor constructor = type.visitMethod(0, "<init>", "()V", null, null);
        constructor.visitVarInsn(Opcodes.ALOAD, 0);
        constructor.visitMethodInsn(Opcodes.INVOKESPECIAL, part, "<init>", "()V", false);
        constructor.visitInsn(Opcodes.RETURN);
        constructor.visitMaxs(0, 0);
        new SegmentClassWriter(
                        type.visitMethod(Opcodes.ACC_PUBLIC, "run", "(L" + FRAME + ";II)V", null, null),
                        segment.vectors(),
                        lanes,
                        repetition)
                .loop(segment);
        try {
            return (CompiledSegment) MethodHandles.lookup()
                    .defineHiddenClass(type.toByteArray(), true)
                    .lookupClass()
                    .getDeclaredConstructor()
                    .newInstance();
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("cannot load generated code", e);
        }
    }

    private void loop(Segment segment) {
        segment.instructions().stream()
                .flatMap(instruction -> Stream.ofNullable(instruction.cell()))
                .map(Segment.Cell::array)
                .distinct()
                .forEach(this::fetch);
        Map<Boolean, List<Segment.Instruction>> varying = segment.instructions().stream()
                .collect(Collectors.partitioningBy(instruction ->
                        !instruction.node().is(VariableKind.UNIFORM) || instruction.action() != Segment.Action.LOAD));
        requireNonNull(varying.get(false)).forEach(this::write);
        code.visitVarInsn(Opcodes.ALOAD, 1);
        code.visitFieldInsn(Opcodes.GETFIELD, FRAME, "shift", "I");
        code.visitVarInsn(Opcodes.ISTORE, SHIFT);
        Label again = new Label();
        code.visitLabel(again);
        // The first mask does not change the index. It proves to the JIT compiler that no index overflows, so that each
        // register's offset is folded into the address.
        mask(RegisterLayout.MAX_LANES, INDEX);
        mask(RegisterLayout.STRIP, SPARE_INDEX);
        mask(RegisterLayout.MAX_LANES, SHIFTED_INDEX);
        requireNonNull(varying.get(true)).forEach(this::write);
        code.visitIincInsn(LANE, emitter.stride());
        code.visitVarInsn(Opcodes.ILOAD, LANE);
        code.visitVarInsn(Opcodes.ILOAD, END);
        // The test is != because the JIT compiler prepares a loop with < for many iterations, which costs more than it
        // saves in so short a loop.
        code.visitJumpInsn(Opcodes.IF_ICMPNE, again);
        code.visitInsn(Opcodes.RETURN);
        code.visitMaxs(0, 0);
    }

    private void fetch(Segment.Cell array) {
        code.visitVarInsn(Opcodes.ALOAD, 1);
        String field = switch (array.store()) {
            case REALS -> "reals";
            case WORDS -> "words";
            case SPARE_REALS -> "spareReals";
            case SPARE_WORDS -> "spareWords";
            case BANK -> "banks";
            case UNIFORM -> "uniforms";
        };
        code.visitFieldInsn(
                Opcodes.GETFIELD,
                FRAME,
                field,
                array.store() == Segment.Store.BANK ? "[[D" : array.word() ? "[J" : "[D");
        if (array.store() == Segment.Store.BANK) {
            code.visitLdcInsn(array.bank());
            code.visitInsn(Opcodes.AALOAD);
        }
        code.visitVarInsn(Opcodes.ASTORE, nextSlot);
        arrays.put(array, nextSlot++);
    }

    private void mask(int size, int slot) {
        code.visitVarInsn(Opcodes.ILOAD, LANE);
        if (slot == SHIFTED_INDEX) {
            code.visitVarInsn(Opcodes.ILOAD, SHIFT);
            code.visitInsn(Opcodes.IADD);
        }
        code.visitLdcInsn(size - 1);
        code.visitInsn(Opcodes.IAND);
        code.visitVarInsn(Opcodes.ISTORE, slot);
    }

    private void write(Segment.Instruction instruction) {
        Expr node = instruction.node();
        Segment.Cell cell = instruction.cell();
        if (cell == null) {
            compute(node);
            keep(node, node.op().type());
            return;
        }
        Op.Type stored = cell.word() ? Op.Type.WORD : Op.Type.REAL;
        if (cell.store() == Segment.Store.UNIFORM) {
            emitter.uniform(() -> first(cell));
            keep(node, stored);
        } else if (instruction.action() == Segment.Action.LOAD) {
            emitter.load(stored, () -> place(cell));
            keep(node, stored);
        } else if (instruction.action() == Segment.Action.GATHER) {
            Runnable first = () -> first(cell);
            Runnable gathered = () -> emitter.load(Op.Type.WORD, first);
            emitter.store(
                    Op.Type.WORD,
                    () -> operate(Expr.apply(Op.WORD_OR, node, node), gathered, () -> push(node, stored)),
                    first);
        } else {
            emitter.store(stored, () -> push(node, stored), () -> place(cell));
        }
    }

    private void compute(Expr node) {
        switch (node.op()) {
            case CONSTANT -> emitter.constant(node.value());
            case WORD -> emitter.word(node.bits());
            default -> emitter.operate(node, i -> push(node.arg(i), argumentType(node, i)));
        }
    }

    private static Op.Type argumentType(Expr node, int index) {
        return switch (node.op()) {
            case AND, OR, NOT -> Op.Type.TRUTH;
            case IF -> index == 0 ? Op.Type.TRUTH : Op.Type.REAL;
            default -> node.arg(index).op().type() == Op.Type.WORD ? Op.Type.WORD : Op.Type.REAL;
        };
    }

    /** Emits a node's operation with the given arguments in place of its own. */
    private void operate(Expr like, Runnable first, Runnable second) {
        emitter.operate(like, i -> (i == 0 ? first : second).run());
    }

    /** Pushes the array, and the index of the location for lane 0. */
    private void first(Segment.Cell cell) {
        code.visitVarInsn(Opcodes.ALOAD, requireNonNull(arrays.get(cell.array())));
        code.visitLdcInsn(
                cell.store() == Segment.Store.BANK || cell.store() == Segment.Store.UNIFORM
                        ? cell.row()
                        : RegisterLayout.offset(cell.row(), lanes));
    }

    private void place(Segment.Cell cell) {
        first(cell);
        code.visitVarInsn(Opcodes.ILOAD, cell.spare() ? SPARE_INDEX : repetition.moves(cell) ? SHIFTED_INDEX : INDEX);
        code.visitInsn(Opcodes.IADD);
    }

    private void keep(Expr node, Op.Type type) {
        Type held = emitter.typeOf(type);
        code.visitVarInsn(held.getOpcode(Opcodes.ISTORE), nextSlot);
        locals.put(node, new Local(nextSlot, type));
        nextSlot += held.getSize();
    }

    private void push(Expr node, Op.Type wanted) {
        Local local = requireNonNull(locals.get(node));
        Runnable load = () -> code.visitVarInsn(emitter.typeOf(local.type).getOpcode(Opcodes.ILOAD), local.slot);
        if (local.type == wanted) {
            load.run();
        } else if (wanted == Op.Type.REAL) {
            emitter.toNumber(load);
        } else {
            operate(Expr.TIME.differsFrom(Expr.ZERO), load, () -> emitter.constant(0));
        }
    }
}
