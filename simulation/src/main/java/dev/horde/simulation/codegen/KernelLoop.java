package dev.horde.simulation.codegen;

import java.util.Set;

/** How often a kernel runs at each call, and the rows that are one further on each time. */
record KernelLoop(int times, Set<Integer> rows) {
    static final KernelLoop ONCE = new KernelLoop(1, Set.of());

    boolean moves(Segment.Cell cell) {
        return cell.store() == Segment.Store.REALS && rows.contains(cell.row());
    }
}
