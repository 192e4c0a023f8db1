package dev.horde.output.score;

import dev.horde.output.terminal.TextTable;
import dev.horde.simulation.diagnostics.Diagnostic;
import dev.horde.simulation.diagnostics.NumberText;
import java.io.PrintStream;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;

/** Prints mean scores, overall and by horizon. Each model and target has its own table, since targets differ in scale. */
final class ScoreSummary {
    private static final int DIGITS = 4;
    private static final List<String> HEADINGS = List.of(
            "horizon", "tasks", "WIS", "dispersion", "over", "under", "median's error", "50% cover", "95% cover");

    private static final Comparator<String> BY_NUMBER = Comparator.<String>comparingDouble(
                    label -> label.matches("-?[0-9]+(\\.[0-9]+)?") ? Double.parseDouble(label) : Double.MAX_VALUE)
            .thenComparing(Comparator.naturalOrder());

    private ScoreSummary() {}

    static void print(List<ScoredTask> tasks, PrintStream out) {
        boolean hasBaseline = tasks.stream().anyMatch(ScoredTask::hasBaseline);
        Map<String, List<ScoredTask>> groups =
                tasks.stream().collect(Collectors.groupingBy(ScoreSummary::title, TreeMap::new, Collectors.toList()));
        groups.forEach((title, group) -> {
            List<String> headings = new ArrayList<>(HEADINGS);
            if (hasBaseline) {
                headings.add("relative WIS");
            }
            List<List<String>> rows = new ArrayList<>(List.of(headings, row("all", group, hasBaseline)));
            group.stream()
                    .filter(task -> task.forecast().task().containsKey(Forecast.HORIZON))
                    .collect(Collectors.groupingBy(
                            task -> task.forecast().label(Forecast.HORIZON),
                            () -> new TreeMap<>(BY_NUMBER),
                            Collectors.toList()))
                    .forEach((horizon, some) -> rows.add(row(horizon, some, hasBaseline)));
            out.println("\n" + Diagnostic.sanitize(title));
            TextTable.print(out, "  ", rows);
        });
    }

    private static String title(ScoredTask task) {
        String target = task.forecast().label("target");
        return task.forecast().model() + (target.isEmpty() ? "" : ": " + target);
    }

    private static List<String> row(String name, List<ScoredTask> tasks, boolean hasBaseline) {
        List<String> cells = new ArrayList<>(List.of(
                name,
                NumberText.grouped(tasks.size()),
                number(mean(tasks, task -> task.score().total())),
                number(mean(tasks, task -> task.score().dispersion())),
                number(mean(tasks, task -> task.score().overprediction())),
                number(mean(tasks, task -> task.score().underprediction())),
                number(mean(tasks, task -> task.score().medianError())),
                percent(mean(tasks, task -> task.score().coverage50())),
                percent(mean(tasks, task -> task.score().coverage95()))));
        if (hasBaseline) {
            List<ScoredTask> shared =
                    tasks.stream().filter(ScoredTask::hasBaseline).toList();
            double ratio = mean(shared, task -> task.score().total()) / mean(shared, ScoredTask::baseline);
            cells.add((Double.isFinite(ratio) ? String.format(Locale.ROOT, "%.2f", ratio) : "-")
                    + (shared.size() < tasks.size() ? " over " + NumberText.counted(shared.size(), "task") : ""));
        }
        return cells;
    }

    /** The mean over the tasks that have the measure, which is NaN if none has. */
    private static double mean(List<ScoredTask> tasks, ToDoubleFunction<ScoredTask> measure) {
        double sum = 0;
        int count = 0;
        for (ScoredTask task : tasks) {
            double value = measure.applyAsDouble(task);
            if (!Double.isNaN(value)) {
                sum += value;
                count++;
            }
        }
        return sum / count;
    }

    private static String number(double value) {
        return Double.isNaN(value) ? "-" : NumberText.rounded(value, DIGITS);
    }

    private static String percent(double share) {
        return Double.isNaN(share) ? "-" : Math.round(100 * share) + "%";
    }
}
