package dev.horde.simulation.codegen;

import dev.horde.simulation.expression.Expr;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A part of a kernel that is small enough for the JIT compiler to optimise as a whole. It becomes one
 * {@link CompiledSegment}, which executes each instruction for every lane.
 */
record Segment(boolean vectors, List<Instruction> instructions) {
    enum Store {
        REALS,
        WORDS,
        SPARE_REALS,
        SPARE_WORDS,
        BANK,
        UNIFORM
    }

    /**
     * A storage location in the register file. For a register, {@code row} is its number. For an array argument
     * or a uniform, it is the offset in the array.
     */
    record Cell(Store store, int bank, int row) {
        boolean spare() {
            return store == Store.SPARE_REALS || store == Store.SPARE_WORDS;
        }

        boolean word() {
            return store == Store.WORDS || store == Store.SPARE_WORDS;
        }

        /** Returns a key that is equal for all locations in the same array. */
        Cell array() {
            return new Cell(store, bank, 0);
        }
    }

    enum Action {
        LOAD,
        COMPUTE,
        STORE,
        /** ORs a 64-bit value into the first lanes of a register, whichever lane the value comes from. */
        GATHER
    }

    /** One instruction. Only loads and stores have a location. */
    record Instruction(Action action, Expr node, @Nullable Cell cell) {}
}
