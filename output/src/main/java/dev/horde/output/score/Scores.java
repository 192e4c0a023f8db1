package dev.horde.output.score;

import dev.horde.output.tables.CsvRowSink;
import dev.horde.output.tables.RowSink;
import dev.horde.simulation.diagnostics.Diagnostic;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The score of each task, which can be printed in summary or written as a table. */
public final class Scores {
    private static final List<String> MEASURES = List.of(
            "observed",
            "wis",
            "dispersion",
            "overprediction",
            "underprediction",
            "ae_median",
            "coverage_50",
            "coverage_95");

    private final List<ScoredTask> tasks;
    private final List<String> account;

    /** {@code account} has the sentences that say what was matched. */
    Scores(List<ScoredTask> tasks, List<String> account) {
        this.tasks = tasks;
        this.account = account;
    }

    public void print(PrintStream out) {
        account.forEach(sentence -> out.println(Diagnostic.sanitize(sentence)));
        ScoreSummary.print(tasks, out);
    }

    /** Writes a CSV file with a row for each model and task. */
    public void write(Path file) throws IOException {
        List<String> taskColumns = tasks.stream()
                .flatMap(task -> task.forecast().task().keySet().stream())
                .distinct()
                .toList();
        boolean hasBaseline = tasks.stream().anyMatch(ScoredTask::hasBaseline);
        List<String> header = new ArrayList<>(List.of("model"));
        taskColumns.forEach(column ->
                header.add(MEASURES.contains(column) || column.equals("baseline_wis") ? "task_" + column : column));
        header.addAll(MEASURES);
        if (hasBaseline) {
            header.add("baseline_wis");
        }
        try (RowSink rows = new CsvRowSink(file, header)) {
            for (ScoredTask task : tasks) {
                IntervalScore score = task.score();
                rows.text(task.forecast().model());
                taskColumns.forEach(column -> rows.text(task.forecast().label(column)));
                rows.number(task.observed())
                        .number(score.total())
                        .number(score.dispersion())
                        .number(score.overprediction())
                        .number(score.underprediction())
                        .number(score.medianError())
                        .number(score.coverage50())
                        .number(score.coverage95());
                (hasBaseline ? rows.number(task.baseline()) : rows).endRow();
            }
            rows.finish();
        }
    }
}
