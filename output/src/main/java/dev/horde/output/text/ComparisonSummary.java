package dev.horde.output.text;

import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.experiment.ResultBlock;
import dev.horde.simulation.experiment.ResultKind;
import dev.horde.simulation.statistics.ConfidenceInterval;
import dev.horde.simulation.statistics.ScenarioStatistics;
import dev.horde.simulation.sweep.Sweep;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Summarises, in a few lines for the terminal, how a result's metrics differ from the baseline and which factors they
 * are most sensitive to.
 */
final class ComparisonSummary {
    private static final int MAX_METRICS = 4;
    private static final int MAX_FACTORS = 5;

    private ComparisonSummary() {}

    static List<String> of(Sweep sweep, int scenario, ScenarioStatistics statistics) {
        Map<ResultKind, Map<String, List<ResultBlock>>> ofMetrics = sweep.layout(scenario).blocks().stream()
                .filter(block -> block.times().isEmpty() && statistics.count(block.first()) > 0)
                .collect(Collectors.groupingBy(
                        ResultBlock::kind,
                        Collectors.groupingBy(ResultBlock::name, LinkedHashMap::new, Collectors.toList())));
        Function<ResultKind, Stream<List<ResultBlock>>> metrics =
                kind -> ofMetrics.getOrDefault(kind, Map.of()).values().stream().limit(MAX_METRICS);
        String prefix = sweep.size() > 1 ? sweep.describe(scenario) + ": " : "";
        return Stream.concat(
                        metrics.apply(ResultKind.DIFFERENCE)
                                .filter(unused -> sweep.isCompared(scenario))
                                .map(blocks -> prefix
                                        + difference(
                                                blocks.get(0),
                                                statistics,
                                                sweep.baseline().orElseThrow())),
                        metrics.apply(ResultKind.TOTAL_EFFECT)
                                .flatMap(factors -> effects(factors, statistics).stream())
                                .map(line -> prefix + line))
                .toList();
    }

    private static String difference(ResultBlock metric, ScenarioStatistics statistics, String baseline) {
        double mean = statistics.get(metric.first(), ScenarioStatistics.Measure.MEAN);
        double margin = ConfidenceInterval.of(statistics, metric.first()).upper() - mean;
        return metric.name() + " is "
                + (mean == 0
                        ? "the same as"
                        : NumberText.rounded(Math.abs(mean), 4) + (mean < 0 ? " lower" : " higher") + " than")
                + " in " + baseline + (margin > 0 ? ", give or take " + NumberText.rounded(margin, 2) : "");
    }

    private static Optional<String> effects(List<ResultBlock> factors, ScenarioStatistics statistics) {
        ToDoubleFunction<ResultBlock> effect =
                factor -> statistics.get(factor.first(), ScenarioStatistics.Measure.MEAN);
        return Optional.of(factors.stream()
                        .filter(factor -> Double.isFinite(effect.applyAsDouble(factor)))
                        .sorted(Comparator.comparingDouble(effect).reversed())
                        .limit(MAX_FACTORS)
                        .map(factor ->
                                String.format(Locale.ROOT, "%s %.2f", factor.factor(), effect.applyAsDouble(factor)))
                        .collect(Collectors.joining(", ")))
                .filter(list -> !list.isEmpty())
                .map(list -> "total effects on " + factors.get(0).name() + ": " + list);
    }
}
