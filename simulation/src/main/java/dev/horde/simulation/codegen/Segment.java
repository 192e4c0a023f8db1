package dev.horde.simulation.codegen;

import dev.horde.simulation.expression.Expr;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A part of a kernel that is small enough for the JIT compiler to optimise as a whole. It becomes one
 * {@link CompiledSegment}, which executes each instruction for every lane.
 */
record Segment(boolean vectorised, List<Instruction> instructions) {
    enum Storage {
        REALS,
        LONGS,
        SPILL_REALS,
        SPILL_LONGS,
        ARRAY,
        UNIFORM
    }

    /**
     * A storage location in the register file. For a register, {@code index} is its number. For an array argument
     * or a uniform, it is the offset in the array.
     */
    record Location(Storage storage, int arrayIndex, int index) {
        boolean isSpill() {
            return storage == Storage.SPILL_REALS || storage == Storage.SPILL_LONGS;
        }

        boolean isLong() {
            return storage == Storage.LONGS || storage == Storage.SPILL_LONGS;
        }

        /** Returns a key that is equal for all locations in the same array. */
        Location arrayKey() {
            return new Location(storage, arrayIndex, 0);
        }

        // The methods that a record is given take tens of milliseconds to link, which every command would wait for.
        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Location that
                    && storage == that.storage
                    && arrayIndex == that.arrayIndex
                    && index == that.index;
        }

        @Override
        public int hashCode() {
            return (31 * storage.ordinal() + arrayIndex) * 31 + index;
        }
    }

    enum Action {
        LOAD,
        COMPUTE,
        STORE,
        /** ORs a 64-bit value into the first lanes of a register, whichever lane the value comes from. */
        REDUCE_OR
    }

    /** One instruction. Only loads and stores have a location. */
    record Instruction(Action action, Expr node, @Nullable Location location) {}
}
