package dev.horde.cli.tables;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.horde.simulation.engine.Cells;
import dev.horde.simulation.engine.Experiment;
import dev.horde.simulation.input.Numbers;
import dev.horde.simulation.stats.Statistics;
import dev.horde.simulation.sweep.Sweep;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Writes a sweep's tables as its scenarios come in, in any order. */
public final class TableWriter implements Closeable {
    private static final List<Statistics.Measure> MEASURES = List.of(Statistics.Measure.values());

    private final Sweep sweep;
    private final OutputFolder folder;
    private final Key key;
    private final int quantiles;
    private final List<Cells.Strand> strands;
    private final List<String> names;
    private final List<String> times;
    private final OrderedFile scenarios;
    private final OrderedFile series;
    private final OrderedFile metrics;
    private final @Nullable OrderedFile fields;
    private final List<String> centres;

    public TableWriter(Sweep sweep, OutputFolder folder) throws IOException {
        this.sweep = sweep;
        this.folder = folder;
        key = new Key(sweep);
        Experiment experiment = sweep.experiment();
        quantiles = experiment.quantiles().size();
        strands = Cells.strands(experiment);
        names = strands.stream().map(strand -> Csv.text(strand.name())).toList();
        times = experiment.times().outputs().stream().map(Numbers::exact).toList();
        List<String> stats = Stream.concat(
                        Stream.of("members", "mean", "sd", "se", "min", "max"),
                        experiment.quantiles().stream().map(Key::quantile))
                .toList();
        scenarios = open("scenarios.csv", List.of("members", "failed", "reason"), List.of());
        series = open("series.csv", List.of("variable", "time"), stats);
        metrics = open("metrics.csv", List.of("metric"), stats);
        Places places = Places.of(experiment);
        centres = sweep.hasFields()
                ? places.centres(experiment.fields().orElseThrow().bins())
                : List.of();
        fields = sweep.hasFields()
                ? open(
                        "fields.csv",
                        Stream.concat(Stream.of("variable", "time"), places.header().stream())
                                .toList(),
                        stats.subList(0, 3))
                : null;
    }

    private OrderedFile open(String name, List<String> own, List<String> stats) throws IOException {
        return new OrderedFile(
                folder.staged(name),
                Csv.row(Stream.of(key.header(), own, stats)
                        .flatMap(List::stream)
                        .toList()));
    }

    public void add(int scenario, Statistics statistics) throws IOException {
        String prefix = key.cells(scenario);
        StringBuilder seriesRows = new StringBuilder();
        StringBuilder metricRows = new StringBuilder();
        StringBuilder fieldRows = new StringBuilder();
        for (int s = 0; s < strands.size(); s++) {
            Cells.Strand strand = strands.get(s);
            if (strand.table() == Cells.Table.FIELD) {
                appendField(
                        fieldRows,
                        prefix + names.get(s) + ","
                                + Numbers.exact(strand.times().get(0)) + ",",
                        strand,
                        statistics);
                continue;
            }
            boolean overTime = strand.table() == Cells.Table.SERIES;
            StringBuilder rows = overTime ? seriesRows : metricRows;
            for (int i = 0; i < strand.length(); i++) {
                rows.append(prefix).append(names.get(s)).append(',');
                if (overTime) {
                    rows.append(times.get(i)).append(',');
                }
                appendStats(rows, statistics, strand.cell(i));
            }
        }
        scenarios.add(
                scenario,
                (prefix + statistics.members() + "," + statistics.failed() + "," + Csv.text(statistics.reason()) + "\n")
                        .getBytes(UTF_8));
        series.add(scenario, seriesRows.toString().getBytes(UTF_8));
        metrics.add(scenario, metricRows.toString().getBytes(UTF_8));
        if (fields != null) {
            fields.add(scenario, fieldRows.toString().getBytes(UTF_8));
        }
    }

    /** A scenario of an engine without space has no cells for fields. */
    private void appendField(StringBuilder rows, String prefix, Cells.Strand strand, Statistics statistics) {
        for (int i = 0; i < strand.length() && strand.first() < statistics.cells(); i++) {
            int cell = strand.cell(i);
            rows.append(prefix)
                    .append(centres.get(i))
                    .append(',')
                    .append(statistics.count(cell))
                    .append(',')
                    .append(Numbers.exact(statistics.get(cell, Statistics.Measure.MEAN)))
                    .append(',')
                    .append(Numbers.exact(statistics.get(cell, Statistics.Measure.SD)))
                    .append('\n');
        }
    }

    private void appendStats(StringBuilder row, Statistics statistics, int cell) {
        double mean = statistics.get(cell, Statistics.Measure.MEAN);
        // Printing is most of a table's cost, and a single member has its one value in most columns.
        String meanText = Numbers.exact(mean);
        row.append(statistics.count(cell));
        for (int i = 0; i < MEASURES.size() + quantiles; i++) {
            double value = i < MEASURES.size()
                    ? statistics.get(cell, MEASURES.get(i))
                    : statistics.quantile(cell, i - MEASURES.size());
            row.append(',').append(value == mean ? meanText : Numbers.exact(value));
        }
        row.append('\n');
    }

    /** Completes the staged files. Only a whole result gets the sweep as it ran beside it. */
    public void finish(boolean whole) throws IOException {
        for (OrderedFile file : Stream.concat(Stream.of(scenarios, series, metrics), Stream.ofNullable(fields))
                .toList()) {
            file.finish();
        }
        if (whole) {
            Files.writeString(
                    folder.staged(OutputFolder.SWEEP),
                    "# The sweep as it ran. Running this file repeats the result.\n" + sweep.text());
        }
    }

    @Override
    public void close() throws IOException {
        try (scenarios;
                series;
                fields) {
            metrics.close();
        }
    }
}
