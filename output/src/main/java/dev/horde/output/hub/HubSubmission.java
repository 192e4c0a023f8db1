package dev.horde.output.hub;

import dev.horde.output.tables.Column;
import dev.horde.output.tables.CsvRowSink;
import dev.horde.output.tables.ParquetRowSink;
import dev.horde.output.tables.RowSink;
import dev.horde.output.tables.SubmissionFile;
import dev.horde.simulation.analysis.forecast.FanCharts;
import dev.horde.simulation.diagnostics.NameSuggestions;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.statistics.ScenarioStatistics;
import dev.horde.simulation.sweep.HubSettings;
import dev.horde.simulation.sweep.Sweep;
import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** The file that a sweep submits to a round of a hub. Planning it checks every rule that does not depend on the results. */
public final class HubSubmission implements SubmissionFile {
    private static final String CSV = "csv";
    private static final String PARQUET = "parquet";

    private final HubRound round;
    private final Sweep sweep;
    private final HubSettings settings;
    private final Set<String> notes = new LinkedHashSet<>();
    private final List<RowBlock> blocks;
    private final Set<Integer> scenarios;
    private final String format;

    private HubSubmission(HubRound round, Sweep sweep) {
        this.round = round;
        this.sweep = sweep;
        settings = HubSettings.of(sweep);
        blocks = new BlockPlanner(round, sweep, notes).plan();
        RequiredTasks.check(
                round, blocks, sweep.file().entry("hub").orElseThrow().key().span());
        scenarios = series().stream().map(HubSeries::scenario).collect(Collectors.toSet());
        format = chooseFormat();
        if (format.equals(CSV)) {
            requireLabelsWithoutFormulas();
        }
        noteOmissions();
    }

    /** Plans the file. It throws an {@code InvalidInputException} that names a rule which the sweep cannot meet. */
    public static HubSubmission plan(HubRound round, Sweep sweep) {
        return new HubSubmission(round, sweep);
    }

    /** Says what the file leaves out, and what was assumed. */
    public List<String> notes() {
        return List.copyOf(notes);
    }

    /** The outputs and metrics that are submitted, each with its target and its task values. */
    public List<HubSeries> series() {
        return blocks.stream()
                .flatMap(block -> block.series().stream())
                .distinct()
                .toList();
    }

    /** The submitted outputs, each named by its target and its task values, for the fan charts of a forecast. */
    public List<FanCharts.Subject> chartSubjects() {
        return series().stream()
                .filter(series -> !series.isMetric())
                .map(series -> {
                    List<String> tasks = series.tasks().entrySet().stream()
                            .filter(task -> !task.getValue().equals(series.target())
                                    && round.idColumn()
                                            .filter(task.getKey()::equals)
                                            .isEmpty())
                            .map(task -> task.getKey() + " " + task.getValue())
                            .toList();
                    return new FanCharts.Subject(
                            series.target() + (tasks.isEmpty() ? "" : ", " + String.join(", ", tasks)),
                            series.scenario(),
                            series.position());
                })
                .toList();
    }

    @Override
    public String fileName() {
        return nameWith(format);
    }

    /** A hub takes one file from a model in a round, so one in the other format must go. */
    @Override
    public List<String> replacedNames() {
        return List.of(nameWith(CSV), nameWith(PARQUET));
    }

    @Override
    public boolean isParquet() {
        return format.equals(PARQUET);
    }

    @Override
    public boolean uses(int scenario) {
        return scenarios.contains(scenario);
    }

    @Override
    public Outcome write(Path file, Map<Integer, ScenarioStatistics> results) throws IOException {
        HubRows rows = new HubRows(sweep, settings.roundsValues(), results);
        ResultCheck check = new ResultCheck(rows, blocks);
        if (check.outcome().refusal().isEmpty()) {
            try (RowSink sink = isParquet()
                    ? new ParquetRowSink(file, round.columns())
                    : new CsvRowSink(
                            file, round.columns().stream().map(Column::name).toList())) {
                rows.emit(check.accepted(), new HubRowWriter(round, sink));
                sink.finish();
            }
        }
        return check.outcome();
    }

    private String nameWith(String extension) {
        return round.id() + "-" + settings.model().text() + "." + extension;
    }

    private String chooseFormat() {
        List<String> taken = round.formats();
        if (taken.isEmpty() && settings.format().isEmpty()) {
            notes.add("the hub's file is CSV, since no admin.json beside its tasks says which formats it takes");
        }
        String chosen =
                settings.format().map(ScalarNode::text).orElse(taken.isEmpty() || taken.contains(CSV) ? CSV : PARQUET);
        if (!taken.isEmpty() && !taken.contains(chosen)) {
            throw settings.format()
                    .orElse(settings.model())
                    .invalid(
                            "the hub takes only files of the format " + NameSuggestions.list(taken),
                            "Horde writes csv and parquet; without 'format' it chooses one that the hub takes");
        }
        return chosen;
    }

    /** Such a label would get an apostrophe in CSV, and the hub would not know it then. */
    private void requireLabelsWithoutFormulas() {
        Set<String> texts = new LinkedHashSet<>(round.taskColumnNames());
        series().forEach(series -> texts.addAll(series.tasks().values()));
        blocks.forEach(block -> texts.addAll(block.type().ids().all()));
        for (String text : texts) {
            if (CsvRowSink.looksLikeFormula(text)) {
                throw settings.model()
                        .invalid(
                                "a spreadsheet would take the hub's label '" + text
                                        + "' for a formula, so Horde does not write it to a CSV file",
                                "add 'format: parquet' under 'hub'");
            }
        }
    }

    private void noteOmissions() {
        Set<String> submitted = series().stream().map(HubSeries::target).collect(Collectors.toSet());
        List<String> others = round.modelTasks().stream()
                .flatMap(task -> task.targets().stream())
                .map(ModelTask.Target::id)
                .filter(id -> !submitted.contains(id))
                .distinct()
                .map(id -> "'" + id + "'")
                .toList();
        if (!others.isEmpty()) {
            notes.add("the hub's file leaves out the optional targets " + NameSuggestions.list(others));
        }
        for (RowBlock block : blocks) {
            for (String column : block.series().get(0).tasks().keySet()) {
                Set<String> absent = new LinkedHashSet<>(
                        block.task().values(column).orElseThrow().all());
                block.series().forEach(series -> absent.remove(series.tasks().get(column)));
                if (!absent.isEmpty()
                        && !block.target().target().keys().containsKey(column)
                        && round.idColumn().filter(column::equals).isEmpty()) {
                    notes.add(block.target().name().describe() + " has no rows for the optional " + column + " "
                            + NameSuggestions.list(absent));
                }
            }
        }
        if (sweep.scenario(0).members() == 1) {
            notes.add("the sweep has one member, so the hub's file shows no uncertainty");
        }
    }
}
