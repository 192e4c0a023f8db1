package dev.horde.output.hub;

import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.diagnostics.Span;
import java.util.List;
import java.util.Optional;

/** One way in which a hub takes a prediction, such as {@code quantile}, with its rules. */
record OutputType(
        String name, boolean isRequired, AllowedValues ids, ValueRule value, Optional<Samples> samples, Span span) {
    static final String MEAN = "mean";
    static final String MEDIAN = "median";
    static final String QUANTILE = "quantile";
    static final String SAMPLE = "sample";

    /** The numbers that the column {@code value} may hold. */
    record ValueRule(boolean isInteger, double minimum, double maximum) {
        /** Returns how a value breaks the rule, as the end of a sentence. */
        Optional<String> violation(double value) {
            if (!Double.isFinite(value)) {
                return Optional.of("has no finite value");
            }
            String found = "is " + NumberText.exact(value) + ", but the hub takes ";
            if (value < minimum) {
                return Optional.of(found + "nothing below " + NumberText.exact(minimum));
            }
            if (value > maximum) {
                return Optional.of(found + "nothing above " + NumberText.exact(maximum));
            }
            return isInteger && value != Math.rint(value) ? Optional.of(found + "only integers") : Optional.empty();
        }
    }

    /**
     * The rules for samples.
     *
     * @param compoundColumns the task columns whose value is the same in all rows of one sample, if the hub names them
     */
    record Samples(int minimum, int maximum, int maxIdLength, Optional<List<String>> compoundColumns) {}

    boolean isSupported() {
        return List.of(MEAN, MEDIAN, QUANTILE, SAMPLE).contains(name);
    }

    /** The quantile levels that this type is written from, in ascending order. */
    List<Double> levels() {
        return switch (name) {
            case MEDIAN -> List.of(0.5);
            case QUANTILE -> ids.all().stream().map(Double::valueOf).sorted().toList();
            default -> List.of();
        };
    }

    /** The levels without which the type cannot be submitted. */
    List<Double> requiredLevels() {
        return name.equals(QUANTILE)
                ? ids.required().stream().map(Double::valueOf).sorted().toList()
                : levels();
    }
}
