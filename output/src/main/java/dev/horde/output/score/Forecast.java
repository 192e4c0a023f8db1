package dev.horde.output.score;

import dev.horde.simulation.diagnostics.Span;
import java.time.LocalDate;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * One model's quantiles for one task.
 *
 * @param task the label in each task column that is not NA, in the order of the file's columns
 * @param date the date of the predicted value
 * @param span where its first row is
 */
record Forecast(String model, Map<String, String> task, LocalDate date, Quantiles quantiles, Span span) {
    static final String HORIZON = "horizon";

    String label(String column) {
        return task.getOrDefault(column, "");
    }

    static String describe(Map<String, String> labels) {
        return labels.entrySet().stream()
                .map(label -> label.getKey() + " '" + label.getValue() + "'")
                .collect(Collectors.joining(", "));
    }
}
