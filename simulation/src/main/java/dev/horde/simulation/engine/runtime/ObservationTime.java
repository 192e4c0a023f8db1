package dev.horde.simulation.engine.runtime;

import dev.horde.simulation.experiment.ObservedData;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A time at which the data have rows. Its observations are grouped by the earlier time from which their incidences
 * count.
 *
 * @param lastUse the position of the last time that counts from this one, or -1 if there is none
 */
public record ObservationTime(double time, List<Period> periods, int lastUse) {
    /** The position that stands for the start of the run, at which all counts are 0. */
    public static final int START = -1;

    /** Observations whose incidences count from one time, which is given by its position among all times. */
    public static final class Period {
        public final int from;
        public final int[] observations;

        private Period(int from, List<Integer> observations) {
            this.from = from;
            this.observations = observations.stream().mapToInt(i -> i).toArray();
        }
    }

    static List<ObservationTime> all(ObservedData data) {
        List<Double> times = data.rowTimes();
        List<Map<Integer, List<Integer>>> byStart = Stream.<Map<Integer, List<Integer>>>generate(TreeMap::new)
                .limit(times.size())
                .toList();
        int[] lastUses = new int[times.size()];
        Arrays.fill(lastUses, -1);
        for (int i = 0; i < data.size(); i++) {
            int at = Collections.binarySearch(times, data.time(i));
            int from = Math.max(START, Collections.binarySearch(times, data.periodStart(i)));
            from = from < at ? from : START;
            byStart.get(at).computeIfAbsent(from, unused -> new ArrayList<>()).add(i);
            if (from != START) {
                lastUses[from] = Math.max(lastUses[from], at);
            }
        }
        return IntStream.range(0, times.size())
                .mapToObj(at -> new ObservationTime(
                        times.get(at),
                        byStart.get(at).entrySet().stream()
                                .map(entry -> new Period(entry.getKey(), entry.getValue()))
                                .toList(),
                        lastUses[at]))
                .toList();
    }
}
