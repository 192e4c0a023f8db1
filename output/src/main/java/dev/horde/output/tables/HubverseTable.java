package dev.horde.output.tables;

import dev.horde.output.files.InvalidOutputException;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.experiment.ResultLayout;
import dev.horde.simulation.io.timeseries.CalendarUnit;
import dev.horde.simulation.statistics.ScenarioStatistics;
import dev.horde.simulation.sweep.Sweep;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The model-output layout of the hubverse's forecast hubs.
 *
 * @param zero the date of time 0, which is the reference date
 * @param tasks further task columns, each with its one value
 */
public record HubverseTable(LocalDate zero, CalendarUnit unit, Map<String, String> tasks) {
    private static final List<String> OWN = List.of(
            "reference_date",
            "target",
            "horizon",
            "target_end_date",
            "scenario_id",
            "output_type",
            "output_type_id",
            "value");
    private static final int FURTHEST = 100_000;

    TableSpec sheet(Sweep sweep) {
        List<Double> times = sweep.experiment().times().outputs();
        int[] whole = IntStream.range(0, times.size())
                .filter(i -> times.get(i) == Math.rint(times.get(i)) && Math.abs(times.get(i)) <= FURTHEST)
                .toArray();
        if (whole.length == 0 || sweep.experiment().seriesValueCount() == 0) {
            throw new InvalidOutputException(
                    "--hubverse needs outputs at whole times, since each is a horizon.",
                    "Give the sweep 'every: 1' under 'time'.");
        }
        tasks.keySet().stream().filter(OWN::contains).findFirst().ifPresent(name -> {
            throw new InvalidOutputException(
                    "--hubverse-task cannot set " + name + ", which Horde writes itself.", "Leave it out.");
        });
        boolean several = sweep.size() > 1;
        TableSpec.Columns columns = new TableSpec.Columns()
                .texts("reference_date", "target")
                .counts("horizon")
                .texts("target_end_date")
                .add(TableSpec.Type.TEXT, List.copyOf(tasks.keySet()))
                .add(TableSpec.Type.TEXT, several ? List.of("scenario_id") : List.of())
                .texts("output_type", "output_type_id")
                .numbers("value");
        String fixed = tasks.values().stream()
                .map(value -> CsvEscaping.text(value) + ",")
                .collect(Collectors.joining());
        List<Double> quantiles = sweep.experiment().quantiles();
        return new TableSpec("hubverse.csv", false, columns.all, (rows, key, scenario, statistics) -> {
            for (ResultLayout.Strand strand : sweep.strands(scenario)
                    .subList(0, sweep.experiment().outputSpec().outputs().size())) {
                for (int i : whole) {
                    long horizon = Math.round(times.get(i));
                    int cell = strand.cell(i);
                    String task = zero + "," + CsvEscaping.text(strand.name()) + "," + horizon + ","
                            + zero.plusDays(horizon * unit.days()) + "," + fixed + (several ? scenario + "," : "");
                    append(rows, task + "mean,NA", statistics.get(cell, ScenarioStatistics.Measure.MEAN));
                    IntStream.range(0, quantiles.size())
                            .forEach(q -> append(
                                    rows,
                                    task + "quantile," + NumberText.exact(quantiles.get(q)),
                                    statistics.quantile(cell, q)));
                    // A sample's id names one trajectory, so no two scenarios share one.
                    statistics
                            .retained()
                            .trajectories()
                            .rows()
                            .forEach(row -> append(
                                    rows,
                                    task + "sample," + (several ? "s" + scenario + "m" : "") + row.member(),
                                    row.values()[cell] + 0.0));
                }
            }
        });
    }

    /** Hubs take no row without a value. */
    private static void append(StringBuilder rows, String start, double value) {
        if (Double.isFinite(value)) {
            rows.append(start).append(',').append(NumberText.exact(value)).append('\n');
        }
    }
}
