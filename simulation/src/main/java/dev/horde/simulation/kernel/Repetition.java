package dev.horde.simulation.kernel;

import java.util.Set;

/** How often a kernel runs at each call, and the rows that are one further on each time. */
record Repetition(int times, Set<Integer> rows) {
    static final Repetition ONCE = new Repetition(1, Set.of());

    boolean moves(Piece.Cell cell) {
        return cell.store() == Piece.Store.REALS && rows.contains(cell.row());
    }
}
