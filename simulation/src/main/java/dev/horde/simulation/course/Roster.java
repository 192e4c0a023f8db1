package dev.horde.simulation.course;

import static java.util.Objects.requireNonNull;

import dev.horde.simulation.engine.Failure;
import dev.horde.simulation.engine.Outcomes;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/** Lets the members of a batch end in any order, and reports them in theirs. It bounds how far the quick may run ahead. */
public final class Roster {
    private static final int MOST_CELLS_HELD = 1 << 22;
    private static final int WAITING_FOR_EACH_LANE = 16;

    private final int cells;
    private final double[][] rows;
    private final @Nullable Failure[] failures;
    private final boolean[] ended;
    private final Deque<double[]> spare = new ArrayDeque<>();
    private @Nullable Outcomes outcomes;
    private int reported;
    private int started;
    private int limit;

    public Roster(int cells, int lanes) {
        this.cells = cells;
        int places = Integer.highestOneBit(
                Math.max(1, Math.min(lanes * WAITING_FOR_EACH_LANE, MOST_CELLS_HELD / Math.max(1, cells))));
        rows = new double[places][];
        failures = new Failure[places];
        ended = new boolean[places];
    }

    public void open(int firstMember, int count, Outcomes to) {
        outcomes = to;
        reported = firstMember;
        started = firstMember;
        limit = firstMember + count;
        Arrays.fill(ended, false);
    }

    public boolean canStart() {
        return started < limit && started - reported < rows.length;
    }

    /** The next member's number. */
    public int start() {
        rows[place(started)] = spare.isEmpty() ? new double[cells] : spare.pop();
        return started++;
    }

    /** Where a running member writes its cells. */
    public double[] row(int member) {
        return rows[place(member)];
    }

    public void end(int member, @Nullable Failure failure) {
        ended[place(member)] = true;
        failures[place(member)] = failure;
        Outcomes to = requireNonNull(outcomes);
        for (int next = place(reported); ended[next]; next = place(++reported)) {
            ended[next] = false;
            Failure failed = failures[next];
            if (failed == null) {
                to.completed(rows[next]);
            } else {
                to.failed(reported, failed);
            }
            spare.push(rows[next]);
        }
    }

    private int place(int member) {
        return member & (rows.length - 1);
    }
}
