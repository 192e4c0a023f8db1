package dev.horde.simulation.sweep;

import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.io.SweepCalendar;
import dev.horde.simulation.language.NumberReader;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Function;

/**
 * The settings under the key {@code forecast}. All are lengths of time from the reference date, in the model's unit.
 *
 * @param history how long before it the run starts, in place of the sweep's own start
 * @param lag how long before it the data end that a forecast may use
 * @param ahead how long after it the run ends, if no hub says so
 */
public record ForecastSettings(OptionalDouble history, double lag, OptionalDouble ahead) {
    static final ForecastSettings DEFAULT = new ForecastSettings(OptionalDouble.empty(), 0, OptionalDouble.empty());

    private static final double MAX_LENGTH = 1e5;

    public static ForecastSettings read(MappingNode keys) {
        keys.requireKnownKeys("forecast", List.of("history", "lag", "ahead"));
        Function<String, OptionalDouble> length = key -> keys.find(key).stream()
                .mapToDouble(node -> {
                    if (node instanceof ScalarNode text
                            && SweepCalendar.isoDate(text).isPresent()) {
                        throw node.invalid(
                                "'" + key + "' is a length of time, not a date",
                                "write it in the model's unit, as in 28");
                    }
                    return NumberReader.satisfying(
                            node, "'" + key + "'", "from 0 to 100,000", value -> value >= 0 && value <= MAX_LENGTH);
                })
                .findFirst();
        return new ForecastSettings(length.apply("history"), length.apply("lag").orElse(0), length.apply("ahead"));
    }
}
