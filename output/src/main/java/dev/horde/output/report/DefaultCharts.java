package dev.horde.output.report;

import dev.horde.simulation.analysis.AnalysisResult;
import dev.horde.simulation.analysis.AnalysisTable;
import dev.horde.simulation.analysis.Figure;
import dev.horde.simulation.experiment.ResultBlock;
import dev.horde.simulation.experiment.ResultKind;
import dev.horde.simulation.experiment.ResultTable;
import dev.horde.simulation.statistics.ScenarioStatistics;
import dev.horde.simulation.sweep.Sweep;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Builds default charts for the kinds of result that have no chart of their own on the page. A block with several times
 * becomes a figure of the means, with a line for each scenario. A block of one value becomes a row of a table.
 */
final class DefaultCharts {
    private static final int MAX_BLOCKS = 24;
    private static final int MAX_TIMES = 201;

    /** The means of one block of one scenario, and the table row of the block's first value. */
    private record Sample(int scenario, ResultBlock block, double[] times, double[] means, List<Double> firstRow) {
        String label() {
            return block.factor().isEmpty() ? block.name() : block.name() + ", " + block.factor();
        }
    }

    private final Sweep sweep;
    private final List<ResultKind> kinds;
    private final Map<Integer, List<Sample>> byScenario = new TreeMap<>();

    DefaultCharts(Sweep sweep, List<ResultKind> kinds) {
        this.sweep = sweep;
        this.kinds = kinds;
    }

    /** A later result of a scenario replaces an earlier one. */
    void add(int scenario, ScenarioStatistics statistics) {
        byScenario.put(
                scenario,
                kinds.stream()
                        .filter(kind -> sweep.reports(scenario, kind))
                        .flatMap(kind -> sweep.layout(scenario).blocks(kind).stream()
                                .filter(block -> block.hasTimeForEachValue() || block.length() == 1)
                                .limit(MAX_BLOCKS))
                        .map(block -> sample(scenario, block, statistics))
                        .toList());
    }

    private static Sample sample(int scenario, ResultBlock block, ScenarioStatistics statistics) {
        int[] positions = Downsampling.evenlySpacedIndices(block.length(), MAX_TIMES);
        return new Sample(
                scenario,
                block,
                IntStream.of(positions).mapToDouble(block::time).toArray(),
                IntStream.of(positions)
                        .mapToDouble(i -> statistics.get(block.index(i), ScenarioStatistics.Measure.MEAN))
                        .toArray(),
                block.kind().columns().stream()
                        .map(column -> statistics.get(block.first(), column.statistic()))
                        .toList());
    }

    AnalysisResult toAnalysis(List<String> warnings) {
        List<AnalysisTable> tables = new ArrayList<>();
        List<Figure> figures = new ArrayList<>();
        for (ResultKind kind : kinds) {
            String title = kind.name().toLowerCase(Locale.ROOT).replace('_', ' ');
            String file = kind.table().name() + ".csv";
            AnalysisTable table = AnalysisTable.of(
                    file,
                    title,
                    Stream.concat(Stream.of("variable"), kind.columns().stream().map(ResultTable.Column::heading))
                            .toArray(String[]::new));
            Map<String, List<Figure.Trace>> traces = new LinkedHashMap<>();
            byScenario.values().stream()
                    .flatMap(List::stream)
                    .filter(sample -> sample.block.kind() == kind)
                    .forEach(sample -> {
                        if (sample.block.length() == 1) {
                            table.add(
                                    OptionalInt.of(sample.scenario),
                                    Stream.concat(Stream.of(sample.label()), sample.firstRow.stream())
                                            .toArray());
                        } else {
                            List<Figure.Trace> lines =
                                    traces.computeIfAbsent(sample.label(), unused -> new ArrayList<>());
                            lines.add(new Figure.Trace(
                                    sweep.describe(sample.scenario),
                                    Figure.Style.LINE,
                                    lines.size(),
                                    sample.times,
                                    sample.means));
                        }
                    });
            tables.add(table);
            traces.forEach((label, lines) -> figures.add(
                    new Figure(title + ": " + label, "All the values are in " + file + ".", "time", label, lines)));
        }
        return new AnalysisResult(List.of(), warnings, tables, figures);
    }
}
