package dev.horde.simulation.engine.agents;

import java.util.Arrays;

/**
 * A group's agents, listed by the square in which they stand. A small grid has a slot for each square. A large or
 * endless one is hashed with linear probing, so time and memory follow the number of agents.
 */
final class SquareTable {
    /** The end of a square's list. */
    static final int END = -1;

    private static final int MAX_SLOTS_PER_AGENT = 16;
    private static final long GOLDEN_RATIO = 0x9E3779B97F4A7C15L;

    private long[] squares = {};
    private int[] counts = {};
    private int[] firsts = {};
    private int[] nexts = {};
    private boolean hashed;
    private int slots;

    void rebuild(AgentArrays agents, SquareGrid grid) {
        hashed = grid.count() > MAX_SLOTS_PER_AGENT * (agents.size + 64L);
        slots = hashed ? 4 * Integer.highestOneBit(agents.size + 1) : (int) grid.count();
        if (counts.length < slots) {
            squares = new long[slots];
            counts = new int[slots];
            firsts = new int[slots];
        }
        nexts = nexts.length < agents.capacity() ? new int[agents.capacity()] : nexts;
        Arrays.fill(counts, 0, slots, 0);
        Arrays.fill(firsts, 0, slots, END);
        double[] x = agents.x();
        double[] y = agents.y();
        for (int i = 0; i < agents.size; i++) {
            long square = grid.squareAt(x[i], y[i]);
            int slot = slot(square);
            squares[slot] = square;
            counts[slot]++;
            nexts[i] = firsts[slot];
            firsts[slot] = i;
        }
    }

    int count(long square) {
        return counts[slot(square)];
    }

    /** Returns the index of the first agent in a square, or {@link #END}. */
    int first(long square) {
        return firsts[slot(square)];
    }

    /** Returns the index of the next agent in the same square, or {@link #END}. */
    int next(int index) {
        return nexts[index];
    }

    /** Returns the square's slot, which is an empty one if no agent is listed there. */
    private int slot(long square) {
        if (!hashed) {
            return (int) square;
        }
        int slot = (int) ((square * GOLDEN_RATIO) >>> Long.numberOfLeadingZeros(slots - 1L));
        while (counts[slot] > 0 && squares[slot] != square) {
            slot = (slot + 1) & (slots - 1);
        }
        return slot;
    }
}
