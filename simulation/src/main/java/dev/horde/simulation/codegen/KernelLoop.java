package dev.horde.simulation.codegen;

import java.util.Set;

/**
 * A kernel's outer loop over blocks of registers: the number of iterations per call, and the registers that advance by
 * one in each iteration.
 */
record KernelLoop(int times, Set<Integer> rows) {
    static final KernelLoop ONCE = new KernelLoop(1, Set.of());

    boolean moves(Segment.Cell cell) {
        return cell.store() == Segment.Store.REALS && rows.contains(cell.row());
    }
}
