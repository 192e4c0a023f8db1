package dev.horde.simulation.engine;

import dev.horde.simulation.input.Limits;
import dev.horde.simulation.input.Mapping;
import dev.horde.simulation.language.Values;
import dev.horde.simulation.model.Named;
import dev.horde.simulation.model.Readout;
import java.util.List;

/**
 * Lets each scenario stop once a metric's standard error is below a bound.
 *
 * @param metric its position among the metrics
 * @param fewestMembers guards against a first few that happen to agree, as they do when an outcome is rare
 */
public record Precision(int metric, double standardError, int fewestMembers) {
    private static final int DEFAULT_FEWEST = 100;

    public static Precision read(Mapping precision, Readout readout) {
        precision.only("precision", List.of("metric", "se", "min_members"));
        List<String> metrics = readout.metrics().stream().map(Named::name).toList();
        return new Precision(
                metrics.indexOf(precision
                        .require("metric", "peak")
                        .scalar("a metric's name")
                        .oneOf("one of the metrics", metrics)),
                Values.positive(precision.require("se", "0.01"), "se"),
                precision
                        .find("min_members")
                        .map(n -> Values.count(n, "members", Limits.MEMBERS))
                        .orElse(DEFAULT_FEWEST));
    }
}
