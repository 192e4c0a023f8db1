package dev.horde.simulation.codegen;

import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.Op;
import java.util.function.IntConsumer;
import org.objectweb.asm.Type;

/** How one form of code, plain or vector, does each operation on the operand stack. */
interface BytecodeEmitter {
    /** Lanes done in one pass through the loop. */
    int stride();

    Type typeOf(Op.Type type);

    void constant(double value);

    void word(long value);

    /** {@code place} pushes the array and the index of one number, for all lanes. */
    void uniform(Runnable place);

    /** {@code place} pushes the array and the index. */
    void load(boolean word, Runnable place);

    void store(boolean word, Runnable value, Runnable place);

    /** Turns a truth into 1 or 0. */
    void toNumber(Runnable truth);

    /** Pushes the node's value. {@code argument} pushes one of its arguments, in the type that the operation takes. */
    void operate(Expr node, IntConsumer argument);
}
