package dev.horde.simulation.expression;

import java.util.function.UnaryOperator;

/**
 * The lowering pass for the functions {@code pulse}, {@code probe} and {@code weighted}. It replaces them with
 * operations that the interpreter, the differentiator and the code generator know.
 *
 * <p>A pulse always becomes a sum of exponentials. The other two are spatial: what they become depends on how an engine
 * represents space. Fixed parameters should be inlined first, since a pulse with a known width needs fewer terms.
 */
public final class FunctionLowering {
    private FunctionLowering() {}

    /** Lowers for a well-mixed population: one that is spread evenly, and whose individuals are all alike. */
    public static ExprRewriter wellMixed() {
        return replacingSpatial(call -> wellMixedValue(call.op(), call.arg(0), call.arg(1)));
    }

    /** Lowers only the pulses, for an engine that evaluates the spatial functions itself. */
    public static ExprRewriter keepingSpatial() {
        return replacingSpatial(UnaryOperator.identity());
    }

    /** Lowers the pulses, and passes each distinct call of a spatial function through {@code replacement} once. */
    public static ExprRewriter replacingSpatial(UnaryOperator<Expr> replacement) {
        return new ExprRewriter(node -> node.op() == Op.PULSE
                ? GaussianPulse.expand(node)
                : isSpatial(node.op()) ? replacement.apply(node) : node);
    }

    static boolean isSpatial(Op op) {
        return op == Op.PROBE || op == Op.WEIGHTED;
    }

    /** A probe reads the compartment itself, and a weight multiplies it. */
    static Expr wellMixedValue(Op op, Expr compartment, Expr weight) {
        return op == Op.PROBE ? compartment : compartment.times(weight);
    }
}
