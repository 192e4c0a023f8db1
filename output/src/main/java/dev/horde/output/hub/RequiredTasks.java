package dev.horde.output.hub;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.NameSuggestions;
import dev.horde.simulation.diagnostics.Span;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * Checks that a submission has the tasks that a round requires. A required value must come with each submitted
 * combination of the other columns: who submits an optional location owes all required scenarios for it.
 */
final class RequiredTasks {
    private RequiredTasks() {}

    static void check(HubRound round, List<RowBlock> blocks, Span settings) {
        for (ModelTask task : round.modelTasks()) {
            List<RowBlock> ofTask =
                    blocks.stream().filter(block -> block.task().equals(task)).toList();
            if (ofTask.isEmpty()) {
                requireOptional(round, task, settings);
            }
            for (OutputType type : task.outputTypes()) {
                Set<Map<String, String>> submitted = new LinkedHashSet<>();
                ofTask.stream()
                        .filter(block -> block.type().equals(type))
                        .flatMap(block -> block.series().stream())
                        .forEach(series -> submitted.add(series.tasks()));
                submitted.forEach(values -> requireCompanions(round, task, values, submitted, settings));
            }
        }
    }

    private static void requireOptional(HubRound round, ModelTask task, Span settings) {
        if (task.outputTypes().stream().noneMatch(OutputType::isRequired)) {
            return;
        }
        List<String> required = task.targets().stream()
                .filter(target -> isRequired(round, task, target))
                .map(target -> "'" + target.id() + "'")
                .toList();
        if (!required.isEmpty()) {
            throw new InvalidInputException(
                    ErrorCode.MISSING_KEY,
                    settings,
                    "the hub requires the target " + NameSuggestions.list(required)
                            + ", and the sweep gives no row of it",
                    "name its output under 'targets', with labels that the hub takes");
        }
    }

    /** A target that no column names is required if the hub leaves no column wholly optional. */
    private static boolean isRequired(HubRound round, ModelTask task, ModelTask.Target target) {
        if (target.keys().isEmpty()) {
            return task.columns().entrySet().stream()
                    .allMatch(column -> !column.getValue().required().isEmpty() || isFilledIn(round, column.getKey()));
        }
        return target.keys().entrySet().stream()
                .allMatch(key -> task.values(key.getKey())
                        .filter(values -> values.required().contains(key.getValue()))
                        .isPresent());
    }

    private static void requireCompanions(
            HubRound round,
            ModelTask task,
            Map<String, String> values,
            Set<Map<String, String>> submitted,
            Span settings) {
        for (String column : values.keySet()) {
            if (isFilledIn(round, column)) {
                continue;
            }
            Map<String, String> other = new LinkedHashMap<>(values);
            List<String> missing = task.values(column).orElseThrow().required().stream()
                    .filter(required -> {
                        other.put(column, required);
                        return !submitted.contains(other);
                    })
                    .map(required -> "'" + required + "'")
                    .toList();
            if (!missing.isEmpty()) {
                other.remove(column);
                round.idColumn().ifPresent(other::remove);
                throw new InvalidInputException(
                        ErrorCode.MISSING_KEY,
                        settings,
                        "the hub requires " + column + " " + NameSuggestions.list(missing)
                                + (other.isEmpty() ? "" : " for " + HubSeries.describe(other))
                                + ", which the sweep does not give",
                        task.targets().stream().anyMatch(target -> target.keys().containsKey(column))
                                ? "name an output for each required target under 'targets'"
                                : "add the group or the case, or list another output for the target, as in {from: total, with: {"
                                        + column + ": " + missing.get(0) + "}}");
            }
        }
    }

    private static boolean isFilledIn(HubRound round, String column) {
        return round.isDerived(column) || round.idColumn().equals(Optional.of(column));
    }
}
