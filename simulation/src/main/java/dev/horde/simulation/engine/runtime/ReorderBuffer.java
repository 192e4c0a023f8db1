package dev.horde.simulation.engine.runtime;

import static java.util.Objects.requireNonNull;

import dev.horde.simulation.engine.MemberFailure;
import dev.horde.simulation.engine.MemberSink;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A reorder buffer: the members of a batch may end in any order, and are reported in the order of their numbers. Its
 * size limits how far fast members can run ahead of a slow one.
 */
public final class ReorderBuffer {
    private static final int MAX_CELLS_HELD = 1 << 22;
    private static final int WAITING_FOR_EACH_LANE = 16;

    private final double[] buffer;
    /** The index of each member's first value, by the member's slot in the ring of unreported members. */
    private final int[] firstCells;

    private final @Nullable MemberFailure[] failures;
    private final boolean[] ended;
    /** A stack of the free blocks of the buffer. The block freed last is reused first, since it is still cached. */
    private final int[] free;

    private final int cells;
    private @Nullable MemberSink sink;
    private int reported;
    private int started;
    private int limit;

    public ReorderBuffer(int cells, int lanes) {
        this.cells = cells;
        int places = lanes == 1
                ? 1
                : Integer.highestOneBit(
                        Math.max(1, Math.min(lanes * WAITING_FOR_EACH_LANE, MAX_CELLS_HELD / Math.max(1, cells))));
        buffer = new double[places * cells];
        firstCells = new int[places];
        failures = new MemberFailure[places];
        ended = new boolean[places];
        free = new int[places];
    }

    /** The array in which members write their result values. */
    public double[] buffer() {
        return buffer;
    }

    public void open(int firstMember, int count, MemberSink to) {
        sink = to;
        reported = firstMember;
        started = firstMember;
        limit = firstMember + count;
        Arrays.fill(ended, false);
        Arrays.setAll(free, i -> i * cells);
    }

    public boolean canStart() {
        return started < limit && started - reported < free.length;
    }

    /** Reserves a block for the next member, and returns that member's number. */
    public int start() {
        firstCells[place(started)] = free[started - reported];
        return started++;
    }

    public int firstCell(int member) {
        return firstCells[place(member)];
    }

    public void end(int member, @Nullable MemberFailure failure) {
        ended[place(member)] = true;
        failures[place(member)] = failure;
        MemberSink to = requireNonNull(sink);
        for (int next = place(reported); ended[next]; next = place(reported)) {
            ended[next] = false;
            MemberFailure failed = failures[next];
            if (failed == null) {
                to.completed(buffer, firstCells[next]);
            } else {
                to.failed(reported, failed);
            }
            reported++;
            free[started - reported] = firstCells[next];
        }
    }

    private int place(int member) {
        return member & (free.length - 1);
    }
}
