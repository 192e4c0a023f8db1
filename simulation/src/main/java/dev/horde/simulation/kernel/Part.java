package dev.horde.simulation.kernel;

/** A generated piece of a kernel, small enough for the JIT compiler to optimise whole. */
interface Part {
    /** Runs the lanes from {@code from} up to {@code to}. */
    void run(Frame frame, int from, int to);
}
