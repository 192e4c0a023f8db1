package dev.horde.simulation.codegen;

import dev.horde.simulation.expression.Expr;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The instructions of one {@link CompiledSegment}, each of which is done for every lane. */
record Segment(boolean vectors, List<Instruction> instructions) {
    enum Store {
        REALS,
        WORDS,
        SPARE_REALS,
        SPARE_WORDS,
        BANK,
        UNIFORM
    }

    /** A row in one of the frame's arrays; in a bank or among the uniforms, {@code row} is the offset itself. */
    record Cell(Store store, int bank, int row) {
        boolean spare() {
            return store == Store.SPARE_REALS || store == Store.SPARE_WORDS;
        }

        boolean word() {
            return store == Store.WORDS || store == Store.SPARE_WORDS;
        }

        /** The same for all cells of one array. */
        Cell array() {
            return new Cell(store, bank, 0);
        }
    }

    enum Action {
        LOAD,
        COMPUTE,
        STORE,
        /** ORs a word into the first lanes of a row, whichever lane it comes from. */
        GATHER
    }

    /** Only loads and stores have a cell. */
    record Instruction(Action action, Expr node, @Nullable Cell cell) {}
}
