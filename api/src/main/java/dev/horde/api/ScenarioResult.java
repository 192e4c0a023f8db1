package dev.horde.api;

import dev.horde.simulation.diagnostics.NameSuggestions;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.experiment.ResultBlock;
import dev.horde.simulation.experiment.ResultKind;
import dev.horde.simulation.statistics.ScenarioStatistics;
import dev.horde.simulation.statistics.ScenarioWarning;
import dev.horde.simulation.sweep.Sweep;
import java.time.LocalDate;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The result of one scenario, which is one engine, case and point of a sweep. A method that is given a name or a time
 * that the sweep lacks throws a {@link NoSuchElementException}, whose message lists those that it has.
 */
public final class ScenarioResult {
    private final Sweep sweep;
    private final int index;
    private final ScenarioStatistics statistics;

    ScenarioResult(Sweep sweep, int index, ScenarioStatistics statistics) {
        this.sweep = sweep;
        this.index = index;
        this.statistics = statistics;
    }

    /** The scenario's number, from 0, as in the tables. */
    public int index() {
        return index;
    }

    /** The name of the engine, such as {@code ode}. */
    public String engine() {
        return sweep.engine(index);
    }

    /** The name of the case, or empty if the sweep has no cases. */
    public Optional<String> caseName() {
        return Optional.ofNullable(sweep.caseName(index));
    }

    /** The value of each swept parameter, in the order of the tables' columns. */
    public Map<String, Double> sweptValues() {
        Map<String, Double> byName = new LinkedHashMap<>();
        double[] values = sweep.sweptValues(index);
        List<String> names = sweep.sweptNames();
        for (int i = 0; i < values.length; i++) {
            byName.put(names.get(i), values[i]);
        }
        return Collections.unmodifiableMap(byName);
    }

    /** The number of members that ran, including those that failed. */
    public int members() {
        return statistics.members();
    }

    /** The number of members that failed. The statistics leave them out. */
    public int failedMembers() {
        return statistics.failed();
    }

    /** Why members failed, or empty if none did. */
    public Optional<String> failureReason() {
        return Optional.of(statistics.reason()).filter(reason -> !reason.isEmpty());
    }

    /** Warnings from the run, such as a compartment that went below zero. Show these to the modeller. */
    public List<String> warnings() {
        return statistics.warnings().stream().map(ScenarioWarning::detail).toList();
    }

    /** The names of the outputs. */
    public List<String> outputNames() {
        return names(ResultKind.SERIES);
    }

    /** The names of the metrics. */
    public List<String> metricNames() {
        return names(ResultKind.METRIC);
    }

    /** The output times, in ascending order. */
    public List<Double> times() {
        return List.copyOf(sweep.experiment().times().outputs());
    }

    /** The date of each of the {@link #times}, or an empty list if the sweep has no calendar. */
    public List<LocalDate> dates() {
        return sweep.experiment()
                .times()
                .calendar()
                .map(calendar -> times().stream().map(calendar::dateAt).toList())
                .orElse(List.of());
    }

    /** The statistics of an output, one for each of the {@link #times}. */
    public List<Statistics> series(String output) {
        ResultBlock block = find(ResultKind.SERIES, "output", output);
        return IntStream.range(0, block.length())
                .mapToObj(position -> statisticsAt(block.index(position)))
                .toList();
    }

    /** The statistics of an output at one of the {@link #times}. */
    public Statistics at(String output, double time) {
        ResultBlock block = find(ResultKind.SERIES, "output", output);
        int position = Collections.binarySearch(block.times(), time + 0.0);
        if (position < 0) {
            throw new NoSuchElementException(time + " is not an output time; use one of: "
                    + NameSuggestions.list(
                            block.times().stream().map(NumberText::exact).toList()));
        }
        return statisticsAt(block.index(position));
    }

    /** The statistics of a metric. */
    public Statistics metric(String name) {
        return statisticsAt(find(ResultKind.METRIC, "metric", name).first());
    }

    ScenarioStatistics statistics() {
        return statistics;
    }

    private Statistics statisticsAt(int value) {
        return new Statistics(statistics, value, sweep.experiment().quantiles());
    }

    private List<String> names(ResultKind kind) {
        return sweep.layout(index).blocks(kind).stream().map(ResultBlock::name).toList();
    }

    private ResultBlock find(ResultKind kind, String noun, String name) {
        return sweep.layout(index).blocks(kind).stream()
                .filter(block -> block.name().equals(name))
                .findFirst()
                .orElseThrow(() -> new NoSuchElementException("the sweep has no " + noun + " '" + name + "'"
                        + (names(kind).isEmpty() ? "" : "; use one of: " + NameSuggestions.list(names(kind)))));
    }
}
