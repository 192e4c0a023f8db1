package dev.horde.simulation.codegen;

import static java.util.Objects.requireNonNull;

import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.Op;
import dev.horde.simulation.expression.VariableKind;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/** Generates the bytecode of a segment as a loop over lanes. */
final class SegmentClassWriter {
    private static final String REGISTER_FILE = Type.getInternalName(RegisterFile.class);
    private static final int LANE = 2;
    private static final int END = 3;
    private static final int INDEX = 4;
    private static final int SPILL_INDEX = 5;
    private static final int SHIFT = 6;
    private static final int SHIFTED_INDEX = 7;

    private record Local(int slot, Op.Type type) {}

    private final MethodVisitor code;
    private final BytecodeEmitter emitter;
    private final int lanes;
    private final KernelLoop kernelLoop;
    private final Map<Expr, Local> locals = new HashMap<>();
    private final Map<Segment.Location, Integer> arrays = new HashMap<>();
    private int nextSlot = SHIFTED_INDEX + 1;

    private SegmentClassWriter(MethodVisitor code, boolean vectors, int lanes, KernelLoop kernelLoop) {
        this.kernelLoop = kernelLoop;
        this.code = code;
        this.emitter = BytecodeEmitter.of(code, vectors);
        this.lanes = lanes;
    }

    static CompiledSegment define(Segment segment, int lanes, KernelLoop kernelLoop) {
        return HiddenClasses.define(
                CompiledSegment.class,
                segment.vectorised() ? "InVectors" : "InPlain",
                "run",
                "(L" + REGISTER_FILE + ";II)V",
                code -> new SegmentClassWriter(code, segment.vectorised(), lanes, kernelLoop).writeLoop(segment));
    }

    private void writeLoop(Segment segment) {
        Label notEmpty = new Label();
        code.visitVarInsn(Opcodes.ILOAD, LANE);
        code.visitVarInsn(Opcodes.ILOAD, END);
        code.visitJumpInsn(Opcodes.IF_ICMPNE, notEmpty);
        code.visitInsn(Opcodes.RETURN);
        code.visitLabel(notEmpty);
        segment.instructions().stream()
                .flatMap(instruction -> Stream.ofNullable(instruction.location()))
                .map(Segment.Location::arrayKey)
                .distinct()
                .forEach(this::loadArray);
        Map<Boolean, List<Segment.Instruction>> varying = segment.instructions().stream()
                .collect(Collectors.partitioningBy(instruction ->
                        !instruction.node().is(VariableKind.UNIFORM) || instruction.action() != Segment.Action.LOAD));
        requireNonNull(varying.get(false)).forEach(this::write);
        code.visitVarInsn(Opcodes.ALOAD, 1);
        code.visitFieldInsn(Opcodes.GETFIELD, REGISTER_FILE, "shift", "I");
        code.visitVarInsn(Opcodes.ISTORE, SHIFT);
        Label loopStart = new Label();
        code.visitLabel(loopStart);
        // The first mask does not change the index. It proves to the JIT compiler that no index overflows, so that each
        // register's offset is folded into the address.
        mask(RegisterLayout.MAX_LANES, INDEX);
        mask(RegisterLayout.STRIP_LANES, SPILL_INDEX);
        mask(RegisterLayout.MAX_LANES, SHIFTED_INDEX);
        requireNonNull(varying.get(true)).forEach(this::write);
        code.visitIincInsn(LANE, emitter.stride());
        code.visitVarInsn(Opcodes.ILOAD, LANE);
        code.visitVarInsn(Opcodes.ILOAD, END);
        // The test is != because the JIT compiler prepares a loop with < for many iterations, which costs more than it
        // saves in so short a loop.
        code.visitJumpInsn(Opcodes.IF_ICMPNE, loopStart);
        code.visitInsn(Opcodes.RETURN);
    }

    private void loadArray(Segment.Location array) {
        code.visitVarInsn(Opcodes.ALOAD, 1);
        String field = switch (array.storage()) {
            case REALS -> "reals";
            case LONGS -> "longs";
            case SPILL_REALS -> "spillReals";
            case SPILL_LONGS -> "spillLongs";
            case ARRAY -> "arrays";
            case UNIFORM -> "uniforms";
        };
        code.visitFieldInsn(
                Opcodes.GETFIELD,
                REGISTER_FILE,
                field,
                array.storage() == Segment.Storage.ARRAY ? "[[D" : array.isLong() ? "[J" : "[D");
        if (array.storage() == Segment.Storage.ARRAY) {
            code.visitLdcInsn(array.arrayIndex());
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
        Segment.Location location = instruction.location();
        if (location == null) {
            compute(node);
            storeLocal(node, node.op().type());
            return;
        }
        Op.Type stored = location.isLong() ? Op.Type.LONG : Op.Type.REAL;
        if (location.storage() == Segment.Storage.UNIFORM) {
            emitter.uniform(() -> pushBaseAddress(location));
            storeLocal(node, stored);
        } else if (instruction.action() == Segment.Action.LOAD) {
            emitter.load(stored, () -> pushAddress(location));
            storeLocal(node, stored);
        } else if (instruction.action() == Segment.Action.REDUCE_OR) {
            Runnable first = () -> pushBaseAddress(location);
            Runnable accumulated = () -> emitter.load(Op.Type.LONG, first);
            emitter.store(
                    Op.Type.LONG,
                    () -> emitOperation(Expr.apply(Op.LONG_OR, node, node), accumulated, () -> push(node, stored)),
                    first);
        } else {
            emitter.store(stored, () -> push(node, stored), () -> pushAddress(location));
        }
    }

    private void compute(Expr node) {
        switch (node.op()) {
            case CONSTANT -> emitter.constant(node.value());
            case LONG_CONSTANT -> emitter.longConstant(node.bits());
            default -> emitter.operation(node, i -> push(node.arg(i), argumentType(node, i)));
        }
    }

    static Op.Type argumentType(Expr node, int index) {
        return switch (node.op()) {
            case AND, OR, NOT -> Op.Type.BOOLEAN;
            case IF -> index == 0 ? Op.Type.BOOLEAN : Op.Type.REAL;
            default -> node.arg(index).op().type() == Op.Type.LONG ? Op.Type.LONG : Op.Type.REAL;
        };
    }

    /** Emits a node's operation with the given arguments in place of its own. */
    private void emitOperation(Expr template, Runnable first, Runnable second) {
        emitter.operation(template, i -> (i == 0 ? first : second).run());
    }

    /** Pushes the array, and the index of the location for lane 0. */
    private void pushBaseAddress(Segment.Location location) {
        code.visitVarInsn(Opcodes.ALOAD, requireNonNull(arrays.get(location.arrayKey())));
        code.visitLdcInsn(
                location.storage() == Segment.Storage.ARRAY || location.storage() == Segment.Storage.UNIFORM
                        ? location.index()
                        : RegisterLayout.offset(location.index(), lanes));
    }

    private void pushAddress(Segment.Location location) {
        pushBaseAddress(location);
        code.visitVarInsn(
                Opcodes.ILOAD,
                location.isSpill() ? SPILL_INDEX : kernelLoop.advances(location) ? SHIFTED_INDEX : INDEX);
        code.visitInsn(Opcodes.IADD);
    }

    private void storeLocal(Expr node, Op.Type type) {
        Type jvmType = emitter.typeOf(type);
        code.visitVarInsn(jvmType.getOpcode(Opcodes.ISTORE), nextSlot);
        locals.put(node, new Local(nextSlot, type));
        nextSlot += jvmType.getSize();
    }

    private void push(Expr node, Op.Type expected) {
        Local local = requireNonNull(locals.get(node));
        Runnable load = () -> code.visitVarInsn(emitter.typeOf(local.type).getOpcode(Opcodes.ILOAD), local.slot);
        if (local.type == expected) {
            load.run();
        } else if (expected == Op.Type.REAL) {
            emitter.toNumber(load);
        } else {
            emitOperation(Expr.TIME.notEqualTo(Expr.ZERO), load, () -> emitter.constant(0));
        }
    }
}
