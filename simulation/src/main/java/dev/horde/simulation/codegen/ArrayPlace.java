package dev.horde.simulation.codegen;

import dev.horde.simulation.expression.Expr;

/** Where the elements of a flat array start: in which array argument of an {@link ArrayKernel}'s steps, and where in it. */
record ArrayPlace(int array, int offset) {
    static final int REGISTERS = 0;
    static final int SCRATCH = 1;
    static final int CONSTANTS = 2;
    /** The caller's array arguments follow from here on. */
    static final int ARGUMENTS = 3;

    Expr element(int shift) {
        return Expr.arrayElement(array, offset + shift);
    }
}
