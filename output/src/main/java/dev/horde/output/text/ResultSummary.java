package dev.horde.output.text;

import dev.horde.output.tables.WarningSummary;
import dev.horde.output.terminal.Console;
import dev.horde.output.terminal.TextTable;
import dev.horde.output.variables.ValueKind;
import dev.horde.output.variables.Variable;
import dev.horde.simulation.diagnostics.Diagnostic;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.experiment.ResultBlock;
import dev.horde.simulation.experiment.ResultKind;
import dev.horde.simulation.io.SweepCalendar;
import dev.horde.simulation.model.TimeGrid;
import dev.horde.simulation.statistics.ScenarioStatistics;
import dev.horde.simulation.sweep.Sweep;
import java.io.PrintStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A short summary of a sweep's result for the terminal. */
public final class ResultSummary {
    private static final int MAX_SCENARIOS = 12;
    private static final int MAX_COLUMNS = 4;
    private static final int MAX_REASONS = 3;

    /** @param calendar present if the column's values are times that are shown as dates */
    private record SummaryColumn(String heading, int index, Optional<SweepCalendar> calendar) {}

    private final Sweep sweep;
    private final List<SummaryColumn> columns;
    private final Map<Integer, List<String>> rows = new TreeMap<>();
    private final NavigableMap<Integer, String> reasons = new TreeMap<>();
    private final Map<Integer, List<String>> comparisons = new TreeMap<>();
    private final WarningSummary warnings;
    private int scenarios;
    private long members;
    private long failed;
    private boolean hasSpread;

    public ResultSummary(Sweep sweep) {
        this.sweep = sweep;
        warnings = new WarningSummary(sweep);
        columns = sweep.experiment().metricNames().isEmpty() ? lastOutputs(sweep) : metrics(sweep);
    }

    private static List<SummaryColumn> lastOutputs(Sweep sweep) {
        TimeGrid times = sweep.experiment().times();
        double last = times.outputs().get(times.outputs().size() - 1);
        String when = times.calendar()
                .map(calendar -> calendar.dateAt(last).toString())
                .orElseGet(() -> NumberText.exact(last));
        return sweep.layout(0).blocks(ResultKind.SERIES).stream()
                .limit(MAX_COLUMNS)
                .map(block -> new SummaryColumn(
                        block.name() + "(" + when + ")", block.index(block.length() - 1), Optional.empty()))
                .toList();
    }

    private static List<SummaryColumn> metrics(Sweep sweep) {
        List<ResultBlock> blocks = sweep.layout(0).blocks(ResultKind.METRIC);
        List<Variable> metrics = Variable.metrics(sweep.experiment());
        return IntStream.range(0, Math.min(MAX_COLUMNS, blocks.size()))
                .mapToObj(i -> new SummaryColumn(
                        blocks.get(i).name(),
                        blocks.get(i).first(),
                        sweep.experiment()
                                .times()
                                .calendar()
                                .filter(unused -> metrics.get(i).kind() == ValueKind.TIME)))
                .toList();
    }

    public void add(int scenario, ScenarioStatistics statistics) {
        scenarios++;
        warnings.add(scenario, statistics);
        members += statistics.members();
        failed += statistics.failed();
        if (scenario < MAX_SCENARIOS) {
            comparisons.put(
                    scenario,
                    Stream.concat(
                                    LikelihoodSummary.of(sweep, scenario, statistics).stream(),
                                    ComparisonSummary.of(sweep, scenario, statistics).stream())
                            .toList());
            rows.put(
                    scenario,
                    Stream.of(
                                    Stream.of(sweep.describe(scenario)),
                                    columns.stream().map(column -> formatValue(statistics, column)),
                                    sweep
                                            .experiment()
                                            .givenText()
                                            .map(given -> NumberText.grouped(statistics.countedMembers()) + " of "
                                                    + NumberText.grouped(statistics.members()))
                                            .stream())
                            .flatMap(Function.identity())
                            .toList());
        }
        if (statistics.failed() > 0) {
            reasons.put(scenario, statistics.reason());
            if (reasons.size() > MAX_REASONS) {
                reasons.pollLastEntry();
            }
        }
    }

    public long failed() {
        return failed;
    }

    public void print(Console console, String timing) {
        PrintStream out = console.out();
        out.println(Diagnostic.sanitize(sweep.name()) + ": " + NumberText.counted(scenarios, "scenario") + ", "
                + NumberText.counted((double) members, "member") + timing + "\n");
        List<List<String>> table = new ArrayList<>();
        table.add(Stream.of(
                        Stream.of(hasSpread ? "mean ± sd" : ""),
                        columns.stream().map(SummaryColumn::heading),
                        sweep.experiment().givenText().map(given -> "given " + given).stream())
                .flatMap(Function.identity())
                .toList());
        table.addAll(rows.values());
        TextTable.print(out, "  ", table);
        if (scenarios > rows.size()) {
            out.println("  and " + NumberText.counted(scenarios - rows.size(), "more scenario"));
        }
        out.println();
        List<String> lines = comparisons.values().stream()
                .flatMap(List::stream)
                .limit(MAX_SCENARIOS)
                .toList();
        lines.forEach(line -> out.println("  " + Diagnostic.sanitize(line)));
        if (!lines.isEmpty()) {
            out.println();
        }
        warnings.messages().forEach(console::warning);
        if (failed > 0) {
            console.printMessage(NumberText.counted((double) failed, "member") + " failed, and the statistics leave "
                    + (failed == 1 ? "it" : "them") + " out. scenarios.csv has each reason:");
            reasons.forEach((scenario, reason) -> console.printMessage("  "
                    + Diagnostic.sanitize("scenario " + scenario + " (" + sweep.describe(scenario) + "): " + reason)));
        }
    }

    private String formatValue(ScenarioStatistics statistics, SummaryColumn column) {
        if (statistics.count(column.index) == 0) {
            return "-";
        }
        double mean = statistics.get(column.index, ScenarioStatistics.Measure.MEAN);
        double sd = statistics.get(column.index, ScenarioStatistics.Measure.SD);
        hasSpread |= sd > 0;
        String spread = sd > 0 ? " ± " + NumberText.rounded(sd, 2) : "";
        return column.calendar
                .filter(unused -> Double.isFinite(mean))
                .map(calendar -> calendar.dateAt(mean)
                        + (sd > 0 ? spread + " " + calendar.unit().label() + "s" : ""))
                .orElseGet(() -> NumberText.rounded(mean, 4) + spread);
    }
}
