package dev.horde.simulation.codegen;

import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.Op;
import java.util.function.IntConsumer;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Type;

/**
 * Emits the bytecode of each operation, with arguments and results on the JVM's operand stack. There is one
 * implementation for scalar code, and there are two for vector code.
 */
interface BytecodeEmitter {
    /** Returns the emitter of scalar code, or the best emitter of vector code that this JVM allows. */
    static BytecodeEmitter of(MethodVisitor code, boolean vectors) {
        if (!vectors) {
            return new ScalarEmitter(code);
        }
        return VectorIntrinsics.accessible() ? new IntrinsicEmitter(code) : new VectorEmitter(code);
    }

    /** The number of lanes that one iteration of the loop processes. */
    int stride();

    Type typeOf(Op.Type type);

    void constant(double value);

    void longConstant(long value);

    /** Loads one number for all lanes. {@code address} pushes its array and its index. */
    void uniform(Runnable address);

    /** Loads each lane's value. {@code address} pushes the array and the index. */
    void load(Op.Type type, Runnable address);

    void store(Op.Type type, Runnable value, Runnable address);

    /** Converts a boolean to the number 1 or 0. */
    void toNumber(Runnable condition);

    /** Pushes the node's value. {@code argument} pushes one of its arguments, in the type that the operation takes. */
    void operation(Expr node, IntConsumer argument);
}
