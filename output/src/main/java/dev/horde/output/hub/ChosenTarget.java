package dev.horde.output.hub;

import dev.horde.simulation.diagnostics.NameSuggestions;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.sweep.HubSettings;
import java.util.ArrayList;
import java.util.List;

/**
 * A target that the key {@code hub} names, in one of the model tasks that have it. A hub repeats a target in several
 * model tasks to give its output types different rules.
 */
record ChosenTarget(ModelTask task, ModelTask.Target target, List<HubSettings.Target> sources) {
    /** Returns the chosen targets in the hub's order. It throws if the round lacks one that the settings name. */
    static List<ChosenTarget> all(HubRound round, HubSettings settings) {
        List<ChosenTarget> chosen = new ArrayList<>();
        List<String> known = new ArrayList<>();
        for (ModelTask task : round.modelTasks()) {
            for (ModelTask.Target target : task.targets()) {
                known.add(target.id());
                List<HubSettings.Target> sources = settings.targets().stream()
                        .filter(source -> target.isCalled(source.name().text()))
                        .toList();
                if (!sources.isEmpty()) {
                    chosen.add(new ChosenTarget(task, target, sources));
                }
            }
        }
        for (HubSettings.Target source : settings.targets()) {
            if (chosen.stream().noneMatch(target -> target.sources.contains(source))) {
                throw source.name()
                        .invalid(
                                source.name().describe() + " is not a target of the hub's round " + round.id(),
                                NameSuggestions.suggest(
                                        source.name().text(),
                                        known.stream().distinct().toList()));
            }
        }
        return chosen;
    }

    /** The target's name where the sweep file has it. */
    ScalarNode name() {
        return sources.get(0).name();
    }

    /** The output types that the hub requires, and the optional ones that the settings ask for. */
    List<OutputType> wantedTypes(HubSettings settings) {
        return task.outputTypes().stream()
                .filter(type -> type.isRequired() || settings.types().isEmpty() || isListed(type, settings))
                .toList();
    }

    static boolean isListed(OutputType type, HubSettings settings) {
        return settings.types().orElse(List.of()).stream()
                .anyMatch(name -> name.text().equals(type.name()));
    }
}
