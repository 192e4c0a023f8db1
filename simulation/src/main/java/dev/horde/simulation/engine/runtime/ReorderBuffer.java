package dev.horde.simulation.engine.runtime;

import static java.util.Objects.requireNonNull;

import dev.horde.simulation.engine.MemberFailure;
import dev.horde.simulation.engine.MemberSink;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Lets the members of a batch end in any order, and reports them in theirs. It bounds how far the quick may run ahead. */
public final class ReorderBuffer {
    private static final int MAX_CELLS_HELD = 1 << 22;
    private static final int WAITING_FOR_EACH_LANE = 16;

    private final double[] buffer;
    /** Where each member's cells start, by its place in the ring of members under way. */
    private final int[] firstCells;

    private final @Nullable MemberFailure[] failures;
    private final boolean[] ended;
    /** The free stretches of the buffer. The last to be freed is used first, since it is still in the cache. */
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

    /** Where members write their cells. */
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

    /** The next member's number. */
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
