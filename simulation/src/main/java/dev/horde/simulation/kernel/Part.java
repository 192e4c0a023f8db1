package dev.horde.simulation.kernel;

/** A generated piece of a kernel, small enough for the JIT compiler to optimise whole. A class, since calls through one are quicker than through an interface. */
abstract class Part {
    /** Runs the lanes from {@code from} up to {@code to}. */
    abstract void run(Frame frame, int from, int to);
}
