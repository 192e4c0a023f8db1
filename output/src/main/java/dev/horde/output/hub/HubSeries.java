package dev.horde.output.hub;

import java.util.Map;
import java.util.stream.Collectors;

/**
 * One output or metric of one scenario, with the target and the task values under which it is submitted.
 *
 * @param target the target's id at the hub
 * @param tasks the value of each task column that applies, except the horizon and the target date
 * @param variable the full name of the element, such as {@code admissions[06]}
 * @param position its position among the sweep's outputs, or among its metrics
 */
public record HubSeries(
        String target, Map<String, String> tasks, int scenario, String variable, boolean isMetric, int position) {
    static String describe(Map<String, String> tasks) {
        return tasks.entrySet().stream()
                .map(task -> task.getKey() + " '" + task.getValue() + "'")
                .collect(Collectors.joining(", "));
    }
}
