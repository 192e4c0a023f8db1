package dev.horde.simulation.codegen;

/** The generated code of a {@link TieredKernel}, in one of its two forms. */
interface KernelCode {
    enum Form {
        SCALAR,
        VECTOR
    }

    /** Runs the lanes from {@code from} (inclusive) to {@code to} (exclusive). */
    void run(RegisterFile registers, int from, int to);
}
