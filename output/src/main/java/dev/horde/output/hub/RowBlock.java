package dev.horde.output.hub;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The rows of one target and one output type: those of each series at each step.
 *
 * @param isEssential whether the hub requires the type or the sweep asks for it, so that no file is written without it
 */
record RowBlock(
        ChosenTarget target,
        OutputType type,
        boolean isEssential,
        List<HubSeries> series,
        List<OutputSteps.Step> steps) {
    ModelTask task() {
        return target.task();
    }

    /** Returns the values of all task columns that apply, with the horizon and the date. */
    Map<String, String> tasks(HubSeries one, OutputSteps.Step step) {
        Map<String, String> tasks = new LinkedHashMap<>(one.tasks());
        step.horizon().ifPresent(horizon -> {
            if (!horizon.label().isEmpty()) {
                tasks.put(ModelTask.HORIZON, horizon.label());
            }
            task().dateColumn()
                    .ifPresent(column -> tasks.put(column, horizon.date().toString()));
        });
        return tasks;
    }

    /** Whether the other block is of the same model task and type. A hub's rules tie the targets of those together. */
    boolean isTiedTo(RowBlock other) {
        return type.equals(other.type) && task().equals(other.task());
    }

    String describe() {
        return "the type '" + type.name() + "' of " + target.name().describe();
    }
}
