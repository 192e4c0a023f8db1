package dev.horde.simulation.language;

import dev.horde.simulation.diagnostics.Limits;
import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.PackedText;
import dev.horde.simulation.io.SweepCalendar;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.DoubleStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * A table of time series as it stands in a sweep's text: the distinct times of all its series, and a {@link LongTable}
 * of values over the groups and those times. Dates are kept as days since 1970-01-01, so the sweep's start can be
 * changed. The form is stored, and must not change.
 */
public final class SeriesTable {
    private static final String POINTS = "points";
    private static final String TIMES = "times";
    private static final String DAYS = "days";
    private static final String VALUES = "values";

    /** The points of one series. */
    public static final class Points {
        private final double[] times;
        private final double[] values;

        public Points(double[] times, double[] values) {
            this.times = times;
            this.values = values;
        }

        public double[] times() {
            return times;
        }

        public double[] values() {
            return values;
        }
    }

    private SeriesTable() {}

    public static boolean isInlined(MappingNode keys) {
        return keys.has(POINTS)
                && keys.find(VALUES).filter(LongTable::isInlined).isPresent();
    }

    public static boolean hasDates(MappingNode keys) {
        return keys.has(DAYS);
    }

    /** The offset of each value is that of its groups, times the number of times, plus the position of its time. */
    public static MappingNode pack(
            double[] times, boolean areDates, LongTable values, List<Stratum> strata, Span span) {
        LongTable ofTimes = new LongTable(LongStream.range(0, times.length).toArray(), times, OptionalDouble.empty());
        return new MappingNode(List.of(), span)
                .with(POINTS, Integer.toString(times.length))
                .with(areDates ? DAYS : TIMES, ofTimes.toNode(withTime(List.of(), times.length), span))
                .with(VALUES, values.toNode(withTime(strata, times.length), span));
    }

    /**
     * Returns the series of each combination of groups. One without rows is 0 at the first and the last of all times.
     */
    public static List<Points> unpack(MappingNode keys, List<Stratum> strata, Optional<SweepCalendar> calendar) {
        int count = NumberReader.count(keys.require(POINTS, "1"), "points", Limits.TABLE_ROWS);
        double[] times = LongTable.of(
                        keys.find(DAYS).orElseGet(() -> keys.require(TIMES, "")), withTime(List.of(), count))
                .filter(table -> table.values().length == count)
                .orElseThrow(() -> PackedText.damaged(keys))
                .values();
        if (keys.has(DAYS)) {
            SweepCalendar dates = calendar.orElseThrow(() -> keys.invalid(
                    "this table has dates, but the sweep has no calendar",
                    "start the sweep at a date, as in 'time: {start: 2026-11-01, ...}'"));
            Arrays.setAll(times, i -> dates.timeOfEpochDay(times[i]));
        }
        LongTable values =
                LongTable.of(keys.require(VALUES, ""), withTime(strata, count)).orElseThrow();
        long[] offsets = values.offsets();
        List<Points> all = new ArrayList<>();
        int from = 0;
        for (long group = 0, groups = LongTable.combinations(strata, keys.span()); group < groups; group++) {
            int to = from;
            while (to < offsets.length && offsets[to] / count == group) {
                to++;
            }
            double[] own = new double[to - from];
            for (int i = from; i < to; i++) {
                own[i - from] = times[(int) (offsets[i] % count)];
            }
            all.add(
                    to > from
                            ? new Points(own, Arrays.copyOfRange(values.values(), from, to))
                            : constant(times, values.missing().orElse(0)));
            from = to;
        }
        return all;
    }

    private static Points constant(double[] times, double value) {
        double[] ends =
                DoubleStream.of(times[0], times[times.length - 1]).distinct().toArray();
        return new Points(ends, DoubleStream.of(ends).map(time -> value).toArray());
    }

    private static List<Stratum> withTime(List<Stratum> strata, int count) {
        return Stream.concat(strata.stream(), Stream.of(new Stratum("time", new CountedLabels(count))))
                .toList();
    }
}
