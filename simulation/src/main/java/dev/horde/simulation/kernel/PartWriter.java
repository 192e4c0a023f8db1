package dev.horde.simulation.kernel;

import static java.util.Objects.requireNonNull;

import dev.horde.simulation.algebra.Expr;
import dev.horde.simulation.algebra.Op;
import java.lang.invoke.MethodHandles;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/** Writes a piece as a loop over lanes, in a hidden class that is unloaded with the last reference to it. */
final class PartWriter {
    private static final String FRAME = Type.getInternalName(Frame.class);
    private static final List<String> ARRAYS = List.of("reals", "words", "spareReals", "spareWords");
    private static final int LANE = 2;
    private static final int END = 3;
    private static final int FIRST_ARRAY = 4;

    private record Local(int slot, Op.Type type) {}

    private final MethodVisitor code;
    private final Dialect dialect;
    private final int lanes;
    private final Map<Expr, Local> locals = new HashMap<>();
    private int nextSlot = FIRST_ARRAY + ARRAYS.size();

    private PartWriter(MethodVisitor code, boolean vectors, int lanes) {
        this.code = code;
        this.dialect = vectors ? new VectorDialect(code) : new PlainDialect(code);
        this.lanes = lanes;
    }

    static Part define(Piece piece, int lanes) {
        ClassWriter type = new ClassWriter(ClassWriter.COMPUTE_FRAMES);
        String part = Type.getInternalName(Part.class);
        type.visit(
                Opcodes.V17,
                Opcodes.ACC_FINAL,
                part + (piece.vectors() ? "InVectors" : "InPlain"),
                null,
                "java/lang/Object",
                new String[] {part});
        MethodVisitor constructor = type.visitMethod(0, "<init>", "()V", null, null);
        constructor.visitVarInsn(Opcodes.ALOAD, 0);
        constructor.visitMethodInsn(Opcodes.INVOKESPECIAL, "java/lang/Object", "<init>", "()V", false);
        constructor.visitInsn(Opcodes.RETURN);
        constructor.visitMaxs(0, 0);
        new PartWriter(
                        type.visitMethod(Opcodes.ACC_PUBLIC, "run", "(L" + FRAME + ";II)V", null, null),
                        piece.vectors(),
                        lanes)
                .loop(piece);
        try {
            return (Part) MethodHandles.lookup()
                    .defineHiddenClass(type.toByteArray(), true)
                    .lookupClass()
                    .getDeclaredConstructor()
                    .newInstance();
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("cannot load generated code", e);
        }
    }

    private void loop(Piece piece) {
        for (int i = 0; i < ARRAYS.size(); i++) {
            code.visitVarInsn(Opcodes.ALOAD, 1);
            code.visitFieldInsn(Opcodes.GETFIELD, FRAME, ARRAYS.get(i), i % 2 == 0 ? "[D" : "[J");
            code.visitVarInsn(Opcodes.ASTORE, FIRST_ARRAY + i);
        }
        Label again = new Label();
        code.visitLabel(again);
        piece.instructions().forEach(this::write);
        code.visitIincInsn(LANE, dialect.stride());
        code.visitVarInsn(Opcodes.ILOAD, LANE);
        code.visitVarInsn(Opcodes.ILOAD, END);
        // The JIT compiler sets up a loop with < for many passes, which costs more than it saves on so few.
        code.visitJumpInsn(Boolean.getBoolean("horde.lt") ? Opcodes.IF_ICMPLT : Opcodes.IF_ICMPNE, again);
        code.visitInsn(Opcodes.RETURN);
        code.visitMaxs(0, 0);
    }

    private void write(Piece.Instruction instruction) {
        Expr node = instruction.node();
        Piece.Cell cell = instruction.cell();
        if (cell == null) {
            compute(node);
            keep(node, node.op().type());
            return;
        }
        Op.Type stored = cell.word() ? Op.Type.WORD : Op.Type.REAL;
        if (instruction.action() == Piece.Action.LOAD) {
            dialect.load(cell.word(), () -> place(cell));
            keep(node, stored);
        } else {
            dialect.store(cell.word(), () -> push(node, stored), () -> place(cell));
        }
    }

    private void compute(Expr node) {
        switch (node.op()) {
            case CONSTANT -> dialect.constant(node.value());
            case WORD -> dialect.word(node.bits());
            default -> dialect.operate(node, i -> push(node.arg(i), argumentType(node, i)));
        }
    }

    private static Op.Type argumentType(Expr node, int index) {
        return switch (node.op()) {
            case AND, OR, NOT -> Op.Type.TRUTH;
            case IF -> index == 0 ? Op.Type.TRUTH : Op.Type.REAL;
            default -> node.arg(index).op().type() == Op.Type.WORD ? Op.Type.WORD : Op.Type.REAL;
        };
    }

    private void place(Piece.Cell cell) {
        code.visitVarInsn(Opcodes.ALOAD, FIRST_ARRAY + (cell.spare() ? 2 : 0) + (cell.word() ? 1 : 0));
        code.visitVarInsn(Opcodes.ILOAD, LANE);
        code.visitLdcInsn(cell.row() * lanes);
        code.visitInsn(Opcodes.IADD);
    }

    private void keep(Expr node, Op.Type type) {
        Type held = dialect.typeOf(type);
        code.visitVarInsn(held.getOpcode(Opcodes.ISTORE), nextSlot);
        locals.put(node, new Local(nextSlot, type));
        nextSlot += held.getSize();
    }

    private void push(Expr node, Op.Type wanted) {
        Local local = requireNonNull(locals.get(node));
        Runnable load = () -> code.visitVarInsn(dialect.typeOf(local.type).getOpcode(Opcodes.ILOAD), local.slot);
        if (local.type == wanted) {
            load.run();
        } else if (wanted == Op.Type.REAL) {
            dialect.toNumber(load);
        } else {
            dialect.operate(
                    Expr.TIME.differsFrom(Expr.ZERO),
                    i -> (i == 0 ? load : (Runnable) () -> dialect.constant(0)).run());
        }
    }
}
