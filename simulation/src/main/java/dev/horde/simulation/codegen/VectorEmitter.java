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
    private static final String WORDS = "LongVector";
    private static final String MASK = "VectorMask";
    private static final String ANY = of("Vector");
    private static final String SPECIES = of("VectorSpecies");

    @Override
    public int stride() {
        return VectorSupport.width();
    }

    @Override
    public Type typeOf(Op.Type type) {
        return Type.getType(of(type == Op.Type.REAL ? REALS : type == Op.Type.WORD ? WORDS : MASK));
    }

    @Override
    public void constant(double value) {
        species(REALS);
        code.visitLdcInsn(value);
        create(REALS, "broadcast", "D");
    }

    @Override
    public void word(long value) {
        species(WORDS);
        code.visitLdcInsn(value);
        create(WORDS, "broadcast", "J");
    }

    @Override
    public void uniform(Runnable place) {
        species(REALS);
        place.run();
        code.visitInsn(Opcodes.DALOAD);
        create(REALS, "broadcast", "D");
    }

    @Override
    public void load(Op.Type type, Runnable place) {
        boolean word = type == Op.Type.WORD;
        species(word ? WORDS : REALS);
        place.run();
        create(word ? WORDS : REALS, "fromArray", word ? "[JI" : "[DI");
    }

    @Override
    public void store(Op.Type type, Runnable value, Runnable place) {
        boolean word = type == Op.Type.WORD;
        value.run();
        place.run();
        call(word ? WORDS : REALS, "intoArray", word ? "[JI" : "[DI", "V");
    }

    @Override
    public void toNumber(Runnable truth) {
        blend(truth, () -> constant(1), () -> constant(0));
    }

    @Override
    public void operate(Expr node, IntConsumer argument) {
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
                call(REALS, "lanewise", operatorType("Binary") + ANY, of(REALS));
            }
            case FMA -> {
                operator(op.name(), "Ternary");
                argument.accept(1);
                argument.accept(2);
                call(REALS, "lanewise", operatorType("Ternary") + ANY + ANY, of(REALS));
            }
            case NEG, ABS, SQRT -> call(REALS, op.label(), "", of(REALS));
            case LT, LE, EQ, NE -> {
                operator(op.name(), "Comparison");
                argument.accept(1);
                call(REALS, "compare", operatorType("Comparison") + ANY, of(MASK));
            }
            case AND, OR -> {
                argument.accept(1);
                call(MASK, op.label(), of(MASK), of(MASK));
            }
            case NOT -> call(MASK, "not", "", of(MASK));
            case TO_BITS -> call(REALS, "reinterpretAsLongs", "", of(WORDS));
            case FROM_BITS -> call(WORDS, "reinterpretAsDoubles", "", of(REALS));
            case WORD_ADD, WORD_SUB, WORD_AND, WORD_OR, WORD_XOR -> {
                operator(op.name().substring("WORD_".length()), op == Op.WORD_SUB ? "Binary" : "Associative");
                argument.accept(1);
                call(WORDS, "lanewise", operatorType("Binary") + ANY, of(WORDS));
            }
            case SHIFT_LEFT, SHIFT_RIGHT -> {
                operator(op == Op.SHIFT_LEFT ? "LSHL" : "LSHR", "Binary");
                code.visitLdcInsn(node.arg(1).bits());
                call(WORDS, "lanewise", operatorType("Binary") + "J", of(WORDS));
            }
            default -> throw new IllegalArgumentException(op + " has no vector form");
        }
    }

    private void blend(Runnable mask, Runnable yes, Runnable no) {
        no.run();
        yes.run();
        mask.run();
        call(REALS, "blend", ANY + of(MASK), of(REALS));
    }

    private void species(String owner) {
        code.visitFieldInsn(Opcodes.GETSTATIC, API + owner, "SPECIES_" + VectorSupport.width() * Double.SIZE, SPECIES);
    }

    private void operator(String name, String type) {
        code.visitFieldInsn(Opcodes.GETSTATIC, API + "VectorOperators", name, operatorType(type));
    }

    private void create(String owner, String name, String arguments) {
        code.visitMethodInsn(
                Opcodes.INVOKESTATIC, API + owner, name, "(" + SPECIES + arguments + ")" + of(owner), false);
    }

    private void call(String owner, String name, String arguments, String result) {
        code.visitMethodInsn(Opcodes.INVOKEVIRTUAL, API + owner, name, "(" + arguments + ")" + result, false);
    }

    private static String operatorType(String type) {
        return of("VectorOperators$" + type);
    }

    private static String of(String name) {
        return "L" + API + name + ";";
    }
}
