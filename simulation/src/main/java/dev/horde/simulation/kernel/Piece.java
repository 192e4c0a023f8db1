package dev.horde.simulation.kernel;

import dev.horde.simulation.algebra.Expr;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The instructions of one {@link Part}, each of which is done for every lane. */
record Piece(boolean vectors, List<Instruction> instructions) {
    /** A row in one of the frame's arrays. */
    record Cell(boolean spare, boolean word, int row) {}

    enum Action {
        LOAD,
        COMPUTE,
        STORE
    }

    /** Only loads and stores have a cell. */
    record Instruction(Action action, Expr node, @Nullable Cell cell) {}
}
