package dev.horde.simulation.codegen;

import java.util.Set;

/**
 * A kernel's outer loop over blocks of registers: the number of iterations per call, and the registers that advance by
 * one in each iteration.
 */
record KernelLoop(int iterations, Set<Integer> registers) {
    static final KernelLoop ONCE = new KernelLoop(1, Set.of());

    boolean advances(Segment.Location location) {
        return location.storage() == Segment.Storage.REALS && registers.contains(location.index());
    }
}
