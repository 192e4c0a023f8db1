package dev.horde.simulation.math;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Finds where a series of times that is otherwise evenly spaced lacks one. */
public final class RegularSpacing {
    /** A series is regular if this share of its intervals are equal. A longer interval is then a gap. */
    private static final double REGULAR_SHARE = 0.8;

    private static final int MIN_REGULAR_INTERVALS = 5;

    /** Months differ in length, and times may be rounded, so intervals within this factor count as equal. */
    private static final double SAME_INTERVAL = 1.2;

    private RegularSpacing() {}

    /**
     * Returns the positions of the times after intervals that are about twice the shortest or more. The shortest
     * must be a third of all intervals or more, since the times are otherwise not meant to be regular.
     */
    public static IntStream longIntervals(double[] times) {
        double[] intervals = IntStream.range(1, times.length)
                .mapToDouble(i -> times[i] - times[i - 1])
                .toArray();
        double shortest = DoubleStream.of(intervals).min().orElse(0);
        if (3
                        * DoubleStream.of(intervals)
                                .filter(interval -> interval < SAME_INTERVAL * shortest)
                                .count()
                < intervals.length) {
            return IntStream.empty();
        }
        return IntStream.range(0, intervals.length)
                .filter(i -> intervals[i] * SAME_INTERVAL > 2 * shortest)
                .map(i -> i + 1);
    }

    /** Returns the position of the time after the first gap, or -1 if there is none or the times are not regular. */
    public static int firstGap(double[] times) {
        if (times.length <= MIN_REGULAR_INTERVALS) {
            return -1;
        }
        double[] intervals = new double[times.length - 1];
        Arrays.setAll(intervals, i -> times[i + 1] - times[i]);
        double[] sorted = intervals.clone();
        Arrays.sort(sorted);
        double usual = sorted[sorted.length / 2];
        int regular = 0;
        int gap = -1;
        for (int i = intervals.length - 1; i >= 0; i--) {
            regular += intervals[i] * SAME_INTERVAL > usual && intervals[i] < SAME_INTERVAL * usual ? 1 : 0;
            gap = intervals[i] * SAME_INTERVAL > 2 * usual ? i + 1 : gap;
        }
        return regular >= REGULAR_SHARE * intervals.length ? gap : -1;
    }
}
