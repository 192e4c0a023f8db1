package dev.horde.simulation.codegen;

/**
 * The base class of the code that is generated for a {@link Segment}. It is a class because virtual calls are faster
 * than interface calls.
 */
abstract class CompiledSegment {
    /** Runs the lanes from {@code from} (inclusive) to {@code to} (exclusive). */
    abstract void run(RegisterFile registers, int from, int to);
}
