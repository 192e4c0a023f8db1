package dev.horde.simulation.codegen;

/** A generated piece of a kernel, small enough for the JIT compiler to optimise whole. A class, since calls through one are quicker than through an interface. */
abstract class CompiledSegment {
    /** Runs the lanes from {@code from} up to {@code to}. */
    abstract void run(RegisterFile registers, int from, int to);
}
