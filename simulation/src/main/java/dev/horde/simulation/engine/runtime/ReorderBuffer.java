package dev.horde.simulation.engine.runtime;

import static java.util.Objects.requireNonNull;

import dev.horde.simulation.engine.MemberFailure;
import dev.horde.simulation.engine.MemberSink;
import dev.horde.simulation.engine.MemberWarning;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A reorder buffer: the members of a batch may end in any order, and are reported in the order of their numbers. Its
 * size limits how far fast members can run ahead of a slow one.
 */
public final class ReorderBuffer {
    private static final int MAX_BUFFERED_VALUES = 1 << 22;
    private static final int SLOTS_PER_LANE = 16;

    private final double[] buffer;
    /** The index of each member's first value, by the member's slot in the ring of unreported members. */
    private final int[] firstValueIndices;

    private final @Nullable MemberFailure[] failures;
    private final boolean[] ended;
    private final boolean[] excluded;
    private final List<List<MemberWarning>> warnings;
    /** A stack of the free blocks of the buffer. The block freed last is reused first, since it is still cached. */
    private final int[] free;

    private final int valuesPerMember;
    private @Nullable MemberSink sink;
    private int reported;
    private int started;
    private int limit;

    public ReorderBuffer(int valuesPerMember, int lanes) {
        this.valuesPerMember = valuesPerMember;
        int slots = lanes == 1
                ? 1
                : Integer.highestOneBit(Math.max(
                        1, Math.min(lanes * SLOTS_PER_LANE, MAX_BUFFERED_VALUES / Math.max(1, valuesPerMember))));
        buffer = new double[slots * valuesPerMember];
        firstValueIndices = new int[slots];
        failures = new MemberFailure[slots];
        ended = new boolean[slots];
        excluded = new boolean[slots];
        warnings = new ArrayList<>(Collections.nCopies(slots, List.of()));
        free = new int[slots];
    }

    /** The array in which members write their result values. */
    public double[] buffer() {
        return buffer;
    }

    public void startBatch(int firstMember, int count, MemberSink to) {
        sink = to;
        reported = firstMember;
        started = firstMember;
        limit = firstMember + count;
        Arrays.fill(ended, false);
        Collections.fill(warnings, List.of());
        Arrays.setAll(free, i -> i * valuesPerMember);
    }

    public boolean canStart() {
        return started < limit && started - reported < free.length;
    }

    /** Reserves a block for the next member, and returns that member's number. */
    public int start() {
        firstValueIndices[slot(started)] = free[started - reported];
        excluded[slot(started)] = false;
        return started++;
    }

    public int firstValueIndex(int member) {
        return firstValueIndices[slot(member)];
    }

    /** Marks a member, before it ends, as one that does not meet the sweep's {@code given}. */
    void exclude(int member) {
        excluded[slot(member)] = true;
    }

    /** Adds a warning to a member that has not ended. It replaces an earlier one of the same kind. */
    void warn(int member, MemberWarning warning) {
        List<MemberWarning> all = new ArrayList<>(warnings.get(slot(member)));
        all.removeIf(earlier -> earlier.kind() == warning.kind());
        all.add(warning);
        warnings.set(slot(member), all);
    }

    public void end(int member, @Nullable MemberFailure failure) {
        ended[slot(member)] = true;
        failures[slot(member)] = failure;
        MemberSink to = requireNonNull(sink);
        for (int next = slot(reported); ended[next]; next = slot(reported)) {
            ended[next] = false;
            if (!warnings.get(next).isEmpty()) {
                warnings.set(next, List.of()).forEach(warning -> to.warn(reported, warning));
            }
            MemberFailure failed = failures[next];
            if (failed != null) {
                to.failed(reported, failed);
            } else if (excluded[next]) {
                to.excluded(buffer, firstValueIndices[next]);
            } else {
                to.completed(buffer, firstValueIndices[next]);
            }
            reported++;
            free[started - reported] = firstValueIndices[next];
        }
    }

    private int slot(int member) {
        return member & (free.length - 1);
    }
}
