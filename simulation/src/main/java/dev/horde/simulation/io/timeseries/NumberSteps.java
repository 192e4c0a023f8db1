package dev.horde.simulation.io.timeseries;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;

/** The steps between the week, month or day numbers of a table that also has the year or month they lie in. */
final class NumberSteps {
    private final List<Integer> within = new ArrayList<>();

    /** The steps at which the year or month changes. */
    private final List<Integer> across = new ArrayList<>();

    private final boolean passTheYear;

    NumberSteps(TimeColumns columns, HeadedTable table) {
        List<List<Integer>> times = table.rows().stream()
                .flatMap(row -> columns.numbers(row).stream())
                .distinct()
                .sorted(TimeColumnFinder::compare)
                .toList();
        int last = columns.fields().size() - 1;
        for (int i = 1; i < times.size(); i++) {
            List<Integer> before = times.get(i - 1);
            List<Integer> time = times.get(i);
            boolean sameCycle = time.subList(0, last).equals(before.subList(0, last));
            (sameCycle ? within : across).add(time.get(last) - before.get(last));
        }
        Collections.sort(within);
        int most = switch (columns.finest()) {
            case WEEK -> 53;
            case MONTH -> 12;
            default -> 366;
        };
        passTheYear = times.stream().anyMatch(time -> time.get(last) > most);
    }

    /** Whether the numbers count on regardless of the year or month, as the weeks of a study do. */
    boolean countOn() {
        int median = within.isEmpty() ? 1 : within.get(within.size() / 2);
        return rise() && (passTheYear || across.stream().allMatch(step -> step <= median));
    }

    /** Whether the numbers rise throughout, but by a longer step than usual where the year or month changes. */
    boolean riseWithAGap() {
        return rise() && !countOn();
    }

    private boolean rise() {
        return Stream.concat(within.stream(), across.stream()).allMatch(step -> step > 0);
    }
}
