package dev.horde.output.tables;

import dev.horde.output.files.InvalidOutputException;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.experiment.ResultBlock;
import dev.horde.simulation.experiment.ResultKind;
import dev.horde.simulation.io.timeseries.CalendarUnit;
import dev.horde.simulation.statistics.RankedMembers;
import dev.horde.simulation.statistics.ScenarioStatistics;
import dev.horde.simulation.sweep.Sweep;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * A table in the model-output format of the hubverse's forecast hubs.
 *
 * @param referenceDate the date of time 0, which is the reference date
 * @param tasks additional task columns, each with a constant value
 */
public record HubverseTable(LocalDate referenceDate, CalendarUnit unit, Map<String, String> tasks) {
    static final String NAME = "hubverse";

    private static final List<String> BUILT_IN_COLUMNS = List.of(
            "reference_date",
            "target",
            "horizon",
            "target_end_date",
            "scenario_id",
            "output_type",
            "output_type_id",
            "value");
    private static final int MAX_HORIZON = 100_000;

    TableSpec spec(Sweep sweep) {
        List<Double> times = sweep.experiment().times().outputs();
        int[] integerTimePositions = IntStream.range(0, times.size())
                .filter(i -> times.get(i) == Math.rint(times.get(i)) && Math.abs(times.get(i)) <= MAX_HORIZON)
                .toArray();
        if (integerTimePositions.length == 0 || sweep.experiment().seriesValueCount() == 0) {
            throw new InvalidOutputException(
                    "--hubverse needs outputs at integer times, since each is a horizon.",
                    "Give the sweep 'every: 1' under 'time'.");
        }
        tasks.keySet().stream().filter(BUILT_IN_COLUMNS::contains).findFirst().ifPresent(name -> {
            throw new InvalidOutputException(
                    "--hubverse-task cannot set " + name + ", which Horde writes itself.", "Leave it out.");
        });
        List<Column> columns = new ArrayList<>(List.of(
                Column.text("reference_date"),
                Column.text("target"),
                Column.integer("horizon"),
                Column.text("target_end_date")));
        tasks.keySet().forEach(task -> columns.add(Column.text(task)));
        if (sweep.size() > 1) {
            columns.add(Column.text("scenario_id"));
        }
        columns.addAll(List.of(Column.text("output_type"), Column.text("output_type_id"), Column.number("value")));
        return new TableSpec(NAME, columns, (rows, scenario, statistics) -> {
            Optional<String> scenarioId = sweep.size() > 1 ? Optional.of(String.valueOf(scenario)) : Optional.empty();
            for (ResultBlock block : sweep.layout(scenario).blocks(ResultKind.SERIES)) {
                for (int position : integerTimePositions) {
                    int horizon = (int) block.time(position);
                    rows.setPrefix(task -> {
                        task.text(referenceDate.toString())
                                .text(block.name())
                                .integer(horizon)
                                .text(referenceDate
                                        .plusDays(Math.round(horizon * unit.days()))
                                        .toString());
                        tasks.values().forEach(task::text);
                        scenarioId.ifPresent(task::text);
                    });
                    writeOutputs(rows, block.index(position), sweep.experiment().quantiles(), scenarioId, statistics);
                }
            }
        });
    }

    /** Writes the mean, the quantiles and the samples of one value. Hubs accept no row without a finite value. */
    private static void writeOutputs(
            RowSink rows,
            int index,
            List<Double> probabilities,
            Optional<String> scenarioId,
            ScenarioStatistics statistics) {
        double mean = statistics.get(index, ScenarioStatistics.Measure.MEAN);
        if (Double.isFinite(mean)) {
            rows.text("mean").notApplicable().number(mean).endRow();
        }
        for (int q = 0; q < probabilities.size(); q++) {
            double quantile = statistics.quantile(index, q);
            if (Double.isFinite(quantile)) {
                rows.text("quantile")
                        .text(NumberText.exact(probabilities.get(q)))
                        .number(quantile)
                        .endRow();
            }
        }
        // A sample's id identifies one trajectory, so it must be unique across scenarios.
        String idPrefix = scenarioId.map(id -> "s" + id + "m").orElse("");
        for (RankedMembers.Row member : statistics.retained().trajectories().rows()) {
            if (Double.isFinite(member.values()[index])) {
                rows.text("sample")
                        .text(idPrefix + member.member())
                        .number(member.values()[index])
                        .endRow();
            }
        }
    }
}
