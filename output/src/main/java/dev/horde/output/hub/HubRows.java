package dev.horde.output.hub;

import static java.util.Objects.requireNonNull;

import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.experiment.MemberColumns;
import dev.horde.simulation.experiment.ResultKind;
import dev.horde.simulation.statistics.RankedMembers;
import dev.horde.simulation.statistics.RetainedMembers;
import dev.horde.simulation.statistics.ScenarioStatistics;
import dev.horde.simulation.sweep.Sweep;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** Takes the rows of a hub's file from a sweep's results. The same rows are first checked and then written. */
final class HubRows {
    /** Receives the rows, task by task. */
    interface Visitor {
        /** Starts the rows of one task and type. {@code members} is the number of members that have a value there. */
        void task(RowBlock block, HubSeries series, OutputSteps.Step step, int members);

        /** The id is empty for a mean or a median. {@code computed} is the value before any rounding. */
        void row(String id, double value, double computed);

        /** Announces how many samples the tasks that follow have, and how many members were passed over for them. */
        default void samples(RowBlock block, int count, int skipped) {}
    }

    private final Sweep sweep;
    private final boolean roundsValues;
    private final Map<Integer, ScenarioStatistics> results;
    private final MemberColumns memberColumns;
    private final Map<Integer, NavigableMap<Integer, double[]>> trajectories = new HashMap<>();
    private final Map<Integer, NavigableMap<Integer, double[]>> members = new HashMap<>();

    HubRows(Sweep sweep, boolean roundsValues, Map<Integer, ScenarioStatistics> results) {
        this.sweep = sweep;
        this.roundsValues = roundsValues;
        this.results = results;
        memberColumns = MemberColumns.of(sweep.experiment());
    }

    /** The number of members that a series' scenario ran, with those that failed. */
    int membersRun(HubSeries series) {
        return statistics(series).members();
    }

    /** Visits the rows of the blocks. Samples are numbered through the whole file, since a hub wants no id used twice. */
    void emit(List<RowBlock> blocks, Visitor visitor) {
        int usedIds = 0;
        for (RowBlock block : blocks) {
            List<RowBlock> tied = blocks.stream().filter(block::isTiedTo).toList();
            if (block.type().samples().isEmpty()) {
                emitSummaries(block, visitor);
            } else if (tied.get(0).equals(block)) {
                for (SampleGroup group : SampleGroup.of(tied)) {
                    usedIds += emitSamples(group, usedIds, visitor);
                }
            }
        }
    }

    private void emitSummaries(RowBlock block, Visitor visitor) {
        OutputType type = block.type();
        List<Double> available = sweep.experiment().quantiles();
        List<Double> levels = type.levels().stream().filter(available::contains).toList();
        for (HubSeries series : block.series()) {
            ScenarioStatistics statistics = statistics(series);
            for (OutputSteps.Step step : block.steps()) {
                int index = index(series, step);
                visitor.task(block, series, step, statistics.count(index));
                if (type.name().equals(OutputType.MEAN)) {
                    row(visitor, type, "", statistics.get(index, ScenarioStatistics.Measure.MEAN));
                }
                for (double level : levels) {
                    String id = type.name().equals(OutputType.QUANTILE) ? NumberText.exact(level) : "";
                    row(visitor, type, id, statistics.quantile(index, available.indexOf(level)));
                }
            }
        }
    }

    /** The samples are the first kept members that have a value in each task of the group. Returns their number. */
    private int emitSamples(SampleGroup group, int usedIds, Visitor visitor) {
        SampleGroup.Cell first = group.cells().get(0);
        OutputType type = first.block().type();
        List<Integer> chosen = new ArrayList<>();
        for (int member : kept(first.series()).keySet()) {
            if (chosen.size() < type.samples().orElseThrow().maximum()
                    && group.cells().stream().noneMatch(cell -> Double.isNaN(sample(cell, member)))) {
                chosen.add(member);
            }
        }
        int skipped = chosen.isEmpty() ? 0 : chosen.get(chosen.size() - 1) + 1 - chosen.size();
        visitor.samples(first.block(), chosen.size(), skipped);
        List<String> listedIds = List.copyOf(type.ids().all());
        for (SampleGroup.Cell cell : group.cells()) {
            int count = statistics(cell.series()).count(index(cell.series(), cell.step()));
            visitor.task(cell.block(), cell.series(), cell.step(), count);
            for (int i = 0; i < chosen.size(); i++) {
                String id = listedIds.isEmpty() ? String.valueOf(usedIds + i + 1) : listedIds.get(i);
                row(visitor, type, id, sample(cell, chosen.get(i)));
            }
        }
        return chosen.size();
    }

    private void row(Visitor visitor, OutputType type, String id, double value) {
        visitor.row(id, roundsValues && type.value().isInteger() ? Math.rint(value) : value, value);
    }

    private double sample(SampleGroup.Cell cell, int member) {
        HubSeries series = cell.series();
        double[] values = kept(series).get(member);
        if (values == null) {
            return Double.NaN;
        }
        return values[series.isMetric() ? memberColumns.metricColumn(series.position()) : index(series, cell.step())];
    }

    private NavigableMap<Integer, double[]> kept(HubSeries series) {
        return (series.isMetric() ? members : trajectories).computeIfAbsent(series.scenario(), scenario -> {
            RetainedMembers retained = statistics(series).retained();
            NavigableMap<Integer, double[]> byMember = new TreeMap<>();
            for (RankedMembers.Row row : (series.isMetric() ? retained.members() : retained.trajectories()).rows()) {
                byMember.put(row.member(), row.values());
            }
            return byMember;
        });
    }

    private int index(HubSeries series, OutputSteps.Step step) {
        return sweep.layout(series.scenario())
                .blocks(series.isMetric() ? ResultKind.METRIC : ResultKind.SERIES)
                .get(series.position())
                .index(step.position());
    }

    private ScenarioStatistics statistics(HubSeries series) {
        return requireNonNull(results.get(series.scenario()));
    }
}
