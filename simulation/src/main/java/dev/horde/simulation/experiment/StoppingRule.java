package dev.horde.simulation.experiment;

import dev.horde.simulation.diagnostics.Limits;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.language.NumberReader;
import dev.horde.simulation.model.OutputSpec;
import java.util.List;

/**
 * A sequential stopping rule: a scenario stops as soon as the standard error of a metric is below a bound.
 *
 * @param metric the index of the metric
 * @param minMembers prevents an early stop when the first few members happen to agree, as they do when an outcome is
 *     rare
 */
public record StoppingRule(int metric, double standardError, int minMembers) {
    private static final int DEFAULT_MIN_MEMBERS = 100;

    public static StoppingRule read(MappingNode precision, OutputSpec outputSpec) {
        precision.requireKnownKeys("precision", List.of("metric", "se", "min_members"));
        List<String> metrics = outputSpec.metricNames();
        return new StoppingRule(
                metrics.indexOf(precision
                        .require("metric", "peak")
                        .scalar("a metric's name")
                        .oneOf("one of the metrics", metrics)),
                NumberReader.positive(precision.require("se", "0.01"), "se"),
                precision
                        .find("min_members")
                        .map(n -> NumberReader.count(n, "members", Limits.MEMBERS))
                        .orElse(DEFAULT_MIN_MEMBERS));
    }
}
