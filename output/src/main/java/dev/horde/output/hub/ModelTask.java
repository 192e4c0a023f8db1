package dev.horde.output.hub;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A group of a round's tasks that have the same output types: each combination of its columns' values is one task.
 *
 * @param columns the task columns that apply. Any other column of the round is NA in this group's rows
 */
record ModelTask(Map<String, AllowedValues> columns, List<OutputType> outputTypes, List<Target> targets) {
    static final String HORIZON = "horizon";

    /**
     * A quantity that the hub asks for.
     *
     * @param keys the values of the task columns that name it. There may be none if the hub has one target
     * @param timeUnit the length of a horizon, or empty text if the hub gives none
     */
    record Target(String id, Map<String, String> keys, String timeUnit) {
        boolean isCalled(String name) {
            return id.equals(name) || (keys.size() == 1 && keys.containsValue(name));
        }
    }

    /** The column that has the date of the predicted value. */
    Optional<String> dateColumn() {
        return Stream.of("target_end_date", "target_date")
                .filter(columns::containsKey)
                .findFirst();
    }

    boolean isTimeColumn(String column) {
        return column.equals(HORIZON) || dateColumn().equals(Optional.of(column));
    }

    /** Whether its targets have values over time, as outputs do. */
    boolean isOverTime() {
        return columns.containsKey(HORIZON) || dateColumn().isPresent();
    }

    Optional<AllowedValues> values(String column) {
        return Optional.ofNullable(columns.get(column));
    }
}
