package dev.horde.simulation.codegen;

import org.jspecify.annotations.Nullable;

/** The generated code of a {@link TieredKernel}, in one of its two forms. */
interface KernelCode {
    enum Form {
        SCALAR,
        VECTOR
    }

    /** Runs the lanes from {@code from} (inclusive) to {@code to} (exclusive). */
    void run(RegisterFile registers, int from, int to);

    /** Returns the one segment that is the whole of this code, if it may be called without any check or preparation. */
    default @Nullable CompiledSegment soleSegment() {
        return null;
    }

    /**
     * Runs vector code a few times on data of its own, so that the classes which it needs are loaded and the JIT compiler
     * has seen every path. It is called once, on another thread than the kernel's.
     */
    default void rehearse() {}

    /**
     * Calls vector code many times on an empty range. That takes almost no time, and makes the JIT compiler treat it as
     * hot. It is called repeatedly, on another thread than the kernel's.
     */
    default void requestOptimisation() {}
}
