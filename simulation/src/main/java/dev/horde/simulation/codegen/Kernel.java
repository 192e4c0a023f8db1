package dev.horde.simulation.codegen;

/** A kernel: the assignments of a {@link KernelBuilder}, compiled to loops. It is thread-safe. */
public interface Kernel {
    void runLane(RegisterFile registers, int lane);

    /**
     * Runs the first {@code count} lanes. The count must be all lanes or a multiple of
     * {@link VectorSupport#MAX_WIDTH}.
     */
    default void runLanes(RegisterFile registers, int count) {
        runRange(registers, 0, count);
    }

    /**
     * Runs a range of lanes, both ends of which must be multiples of {@link VectorSupport#MAX_WIDTH}. For a kernel
     * over array arguments, the range may have any length.
     */
    void runRange(RegisterFile registers, int from, int to);
}
