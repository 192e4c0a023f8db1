package dev.horde.output.tables;

import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.experiment.EnsembleOptions;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.experiment.ResultLayout;
import dev.horde.simulation.statistics.ConfidenceInterval;
import dev.horde.simulation.statistics.ScenarioStatistics;
import dev.horde.simulation.sweep.Sweep;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.ObjIntConsumer;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** The tables of a sweep. */
final class ResultTables {
    private static final List<ScenarioStatistics.Measure> MEASURES = List.of(ScenarioStatistics.Measure.values());

    private final Sweep sweep;
    private final Experiment experiment;
    private final List<String> times;
    private final Map<String, String> quoted = new HashMap<>();

    private ResultTables(Sweep sweep) {
        this.sweep = sweep;
        experiment = sweep.experiment();
        times = experiment.times().outputs().stream().map(NumberText::exact).toList();
    }

    static List<TableSpec> of(Sweep sweep) {
        ResultTables sheets = new ResultTables(sweep);
        EnsembleOptions options = sweep.experiment().options();
        return Stream.of(
                        Optional.of(scenarios()),
                        Optional.of(sheets.statistics(
                                "series.csv",
                                new TableSpec.Columns().texts("variable").numbers("time"),
                                ResultLayout.ResultKind.SERIES)),
                        Optional.of(sheets.statistics(
                                "metrics.csv",
                                new TableSpec.Columns().texts("metric"),
                                ResultLayout.ResultKind.METRIC)),
                        when(sweep.hasFields(), sheets::fields),
                        when(options.compared(), sheets::differences),
                        when(!options.factors().isEmpty(), sheets::sensitivity),
                        when(options.retention().members() > 0, sheets::members),
                        when(options.retention().trajectories() > 0, sheets::trajectories))
                .flatMap(Optional::stream)
                .toList();
    }

    private static Optional<TableSpec> when(boolean wanted, Supplier<TableSpec> sheet) {
        return wanted ? Optional.of(sheet.get()) : Optional.empty();
    }

    private static TableSpec scenarios() {
        return new TableSpec.Columns()
                .counts("members", "failed")
                .texts("reason")
                .in(
                        "scenarios.csv",
                        (rows, key, scenario, statistics) -> rows.append(key)
                                .append(statistics.members())
                                .append(',')
                                .append(statistics.failed())
                                .append(',')
                                .append(CsvEscaping.text(statistics.reason()))
                                .append('\n'));
    }

    private TableSpec statistics(String file, TableSpec.Columns first, ResultLayout.ResultKind table) {
        int quantiles = experiment.quantiles().size();
        return first.counts("members")
                .numbers("mean", "sd", "se", "min", "max")
                .add(
                        TableSpec.Type.NUMBER,
                        experiment.quantiles().stream()
                                .map(ScenarioColumns::quantile)
                                .toList())
                .in(
                        file,
                        (rows, key, scenario, statistics) -> each(scenario, table, (strand, i) -> {
                            int cell = strand.cell(i);
                            rows.append(key).append(name(strand)).append(',');
                            if (table == ResultLayout.ResultKind.SERIES) {
                                rows.append(times.get(i)).append(',');
                            }
                            double mean = statistics.get(cell, ScenarioStatistics.Measure.MEAN);
                            // Printing is most of a table's cost, and a single member has its one value in most
                            // columns.
                            String meanText = NumberText.exact(mean);
                            rows.append(statistics.count(cell));
                            for (int m = 0; m < MEASURES.size() + quantiles; m++) {
                                double value = m < MEASURES.size()
                                        ? statistics.get(cell, MEASURES.get(m))
                                        : statistics.quantile(cell, m - MEASURES.size());
                                rows.append(',').append(value == mean ? meanText : NumberText.exact(value));
                            }
                            rows.append('\n');
                        }));
    }

    private TableSpec fields() {
        CoordinateColumns places = CoordinateColumns.of(experiment);
        List<String> centres = places.centres(experiment.fields().orElseThrow().bins());
        return new TableSpec.Columns()
                .texts("variable")
                .numbers("time")
                .add(TableSpec.Type.NUMBER, places.header())
                .counts("members")
                .numbers("mean", "sd")
                .in(
                        "fields.csv",
                        (rows, key, scenario, statistics) ->
                                each(scenario, ResultLayout.ResultKind.FIELD, (strand, i) -> {
                                    int cell = strand.cell(i);
                                    rows.append(key)
                                            .append(name(strand))
                                            .append(',')
                                            .append(NumberText.exact(
                                                    strand.times().get(0)))
                                            .append(',')
                                            .append(centres.get(i))
                                            .append(',')
                                            .append(statistics.count(cell));
                                    end(
                                            rows,
                                            statistics.get(cell, ScenarioStatistics.Measure.MEAN),
                                            statistics.get(cell, ScenarioStatistics.Measure.SD));
                                }));
    }

    private TableSpec differences() {
        return new TableSpec.Columns()
                .texts("variable")
                .numbers("time")
                .counts("members")
                .numbers("mean", "sd", "se", "lower", "upper")
                .in("differences.csv", (rows, key, scenario, statistics) -> {
                    if (sweep.isCompared(scenario)) {
                        each(scenario, ResultLayout.ResultKind.DIFFERENCE, (strand, i) -> {
                            int cell = strand.cell(i);
                            ConfidenceInterval interval = ConfidenceInterval.of(statistics, cell);
                            rows.append(key)
                                    .append(name(strand))
                                    .append(',')
                                    .append(time(strand, i))
                                    .append(',')
                                    .append(statistics.count(cell));
                            end(
                                    rows,
                                    statistics.get(cell, ScenarioStatistics.Measure.MEAN),
                                    statistics.get(cell, ScenarioStatistics.Measure.SD),
                                    statistics.get(cell, ScenarioStatistics.Measure.SE),
                                    interval.lower(),
                                    interval.upper());
                        });
                    }
                });
    }

    private TableSpec sensitivity() {
        return new TableSpec.Columns()
                .texts("variable")
                .numbers("time")
                .texts("factor")
                .counts("members")
                .numbers("first_order", "first_order_lower", "first_order_upper", "total", "total_lower", "total_upper")
                .in(
                        "sensitivity.csv",
                        (rows, key, scenario, statistics) ->
                                each(scenario, ResultLayout.ResultKind.FIRST_ORDER, (strand, i) -> {
                                    int alone = strand.cell(i);
                                    int total = alone + experiment.outputValueCount();
                                    ConfidenceInterval first = ConfidenceInterval.of(statistics, alone);
                                    ConfidenceInterval second = ConfidenceInterval.of(statistics, total);
                                    rows.append(key)
                                            .append(name(strand))
                                            .append(',')
                                            .append(time(strand, i))
                                            .append(',')
                                            .append(CsvEscaping.text(strand.factor()))
                                            .append(',')
                                            .append(statistics.count(alone));
                                    end(
                                            rows,
                                            statistics.get(alone, ScenarioStatistics.Measure.MEAN),
                                            first.lower(),
                                            first.upper(),
                                            statistics.get(total, ScenarioStatistics.Measure.MEAN),
                                            second.lower(),
                                            second.upper());
                                }));
    }

    private TableSpec members() {
        Set<String> taken = new HashSet<>(List.of("scenario", "engine", "case", "member", "failed"));
        List<String> names = new ArrayList<>();
        for (String wanted : ResultLayout.keptColumns(experiment)
                .subList(0, ResultLayout.keptColumns(experiment).size() - 1)) {
            String name = wanted;
            while (!taken.add(name)) {
                name = (names.size() < experiment.uncertain().size() ? "param_" : "metric_") + name;
            }
            names.add(name);
        }
        return new TableSpec.Columns()
                .counts("member")
                .add(TableSpec.Type.NUMBER, names)
                .counts("failed")
                .in(
                        "members.csv",
                        (rows, key, scenario, statistics) -> statistics
                                .retained()
                                .members()
                                .rows()
                                .forEach(row -> end(rows.append(key).append(row.member()), row.values())));
    }

    private TableSpec trajectories() {
        return new TableSpec.Columns()
                .counts("member")
                .texts("variable")
                .numbers("time", "value")
                .in(
                        "trajectories.csv",
                        (rows, key, scenario, statistics) -> statistics
                                .retained()
                                .trajectories()
                                .rows()
                                .forEach(row -> each(
                                        scenario,
                                        ResultLayout.ResultKind.SERIES,
                                        (strand, i) -> end(
                                                rows.append(key)
                                                        .append(row.member())
                                                        .append(',')
                                                        .append(name(strand))
                                                        .append(',')
                                                        .append(times.get(i)),
                                                row.values()[strand.cell(i)] + 0.0))));
    }

    private void each(int scenario, ResultLayout.ResultKind table, ObjIntConsumer<ResultLayout.Strand> row) {
        for (ResultLayout.Strand strand : sweep.strands(scenario)) {
            for (int i = 0; strand.table() == table && i < strand.length(); i++) {
                row.accept(strand, i);
            }
        }
    }

    private String name(ResultLayout.Strand strand) {
        return quoted.computeIfAbsent(strand.name(), CsvEscaping::text);
    }

    /** Empty for a metric. */
    private String time(ResultLayout.Strand strand, int index) {
        return strand.times().isEmpty() ? "" : times.get(index);
    }

    private static void end(StringBuilder row, double... numbers) {
        for (double number : numbers) {
            row.append(',').append(NumberText.exact(number));
        }
        row.append('\n');
    }
}
