package dev.horde.output.tables;

import dev.horde.output.files.InvalidOutputException;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.experiment.ResultBlock;
import dev.horde.simulation.experiment.ResultKind;
import dev.horde.simulation.io.SweepCalendar;
import dev.horde.simulation.io.timeseries.CalendarUnit;
import dev.horde.simulation.model.TimeGrid;
import dev.horde.simulation.statistics.RankedMembers;
import dev.horde.simulation.statistics.ScenarioStatistics;
import dev.horde.simulation.sweep.Sweep;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * A table in the model-output format of the hubverse's forecast hubs.
 *
 * @param referenceDate the date of horizon 0. In a sweep without a calendar, it is also the date of time 0
 * @param unit the length of one horizon. In a sweep without a calendar, it is also the model's unit of time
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

    /** An output time that the table has, by its position among all output times. */
    private record Horizon(int position, int number, LocalDate date) {}

    TableSpec spec(Sweep sweep) {
        TimeGrid times = sweep.experiment().times();
        List<Horizon> horizons = times.calendar()
                .map(calendar -> horizonsByDate(times.outputs(), calendar))
                .orElseGet(() -> horizonsByTime(times.outputs()));
        if (horizons.isEmpty() || sweep.experiment().seriesValueCount() == 0) {
            throw times.calendar().isPresent()
                    ? new InvalidOutputException(
                            "--hubverse needs outputs at a whole number of " + unit.label() + "s from " + referenceDate
                                    + ", since each is a horizon.",
                            "Give it a date on which the sweep has outputs, such as "
                                    + times.calendar()
                                            .get()
                                            .dateAt(times.outputs().get(0)) + ".")
                    : new InvalidOutputException(
                            "--hubverse needs outputs at integer times, since each is a horizon.",
                            "Give the sweep 'every: 1' under 'time'.");
        }
        tasks.keySet().stream().filter(BUILT_IN_COLUMNS::contains).findFirst().ifPresent(name -> {
            throw new InvalidOutputException(
                    "--hubverse-task cannot set " + name + ", which Horde writes itself.", "Leave it out.");
        });
        List<Column> columns = new ArrayList<>(List.of(
                Column.date("reference_date"),
                Column.text("target"),
                Column.integer("horizon"),
                Column.date("target_end_date")));
        tasks.keySet().forEach(task -> columns.add(Column.text(task)));
        if (sweep.size() > 1) {
            columns.add(Column.text("scenario_id"));
        }
        columns.addAll(List.of(Column.text("output_type"), Column.text("output_type_id"), Column.number("value")));
        return new TableSpec(NAME, columns, (rows, scenario, statistics) -> {
            Optional<String> scenarioId = sweep.size() > 1 ? Optional.of(String.valueOf(scenario)) : Optional.empty();
            for (ResultBlock block : sweep.layout(scenario).blocks(ResultKind.SERIES)) {
                for (Horizon horizon : horizons) {
                    rows.setPrefix(task -> {
                        task.date(referenceDate)
                                .text(block.name())
                                .integer(horizon.number)
                                .date(horizon.date);
                        tasks.values().forEach(task::text);
                        scenarioId.ifPresent(task::text);
                    });
                    writeOutputs(
                            rows,
                            block.index(horizon.position),
                            sweep.experiment().quantiles(),
                            scenarioId,
                            statistics);
                }
            }
        });
    }

    private List<Horizon> horizonsByTime(List<Double> times) {
        return IntStream.range(0, times.size())
                .filter(i -> isHorizon(times.get(i)))
                .mapToObj(i -> new Horizon(
                        i, times.get(i).intValue(), referenceDate.plusDays(Math.round(times.get(i) * unit.days()))))
                .toList();
    }

    /** The dates are the calendar's, and horizons count from the reference date. A day's first output stands for it. */
    private List<Horizon> horizonsByDate(List<Double> times, SweepCalendar calendar) {
        Map<LocalDate, Horizon> horizons = new TreeMap<>();
        for (int i = 0; i < times.size(); i++) {
            LocalDate date = calendar.dateAt(times.get(i));
            double number = (double) ChronoUnit.DAYS.between(referenceDate, date) / unit.days();
            if (isHorizon(number)) {
                horizons.putIfAbsent(date, new Horizon(i, (int) number, date));
            }
        }
        return List.copyOf(horizons.values());
    }

    private static boolean isHorizon(double number) {
        return number == Math.rint(number) && Math.abs(number) <= MAX_HORIZON;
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
