package dev.horde.simulation.sweep;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.NameSuggestions;
import dev.horde.simulation.experiment.ExperimentKeys;
import dev.horde.simulation.experiment.SweepKeyInput;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.model.NamedExpr;
import dev.horde.simulation.model.OutputSpec;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Checks that the key {@code hub} names only outputs, metrics, strata and parameters that the sweep has. */
final class HubNameCheck {
    private HubNameCheck() {}

    static HubSettings checked(HubSettings settings, SweepKeyInput input) {
        OutputSpec spec = input.get(ExperimentKeys.OUTPUTS);
        // Outputs that could not be read have their own error.
        if (!spec.equals(OutputSpec.NONE)) {
            settings.targets().forEach(target -> input.diagnostics().attempt(() -> checkSource(target.source(), spec)));
        }
        List<String> sources = taskSources(input);
        settings.tasks().values().stream()
                .filter(column -> !column.isConstant())
                .forEach(column -> input.diagnostics().attempt(() -> checkTaskSource(column.source(), sources)));
        return settings;
    }

    private static void checkSource(ScalarNode source, OutputSpec spec) {
        Set<String> families = new LinkedHashSet<>();
        for (NamedExpr named :
                Stream.concat(spec.outputs().stream(), spec.metrics().stream()).toList()) {
            if (named.names().contains(source.text())) {
                return;
            }
            families.add(
                    named.strata().isEmpty()
                            ? named.name()
                            : named.name().replaceFirst("(?s)\\[.*", "").strip());
        }
        if (!families.contains(source.text())) {
            throw new InvalidInputException(
                    ErrorCode.UNKNOWN_NAME,
                    source.span(),
                    source.describe() + " is not one of the sweep's outputs, observations or metrics",
                    NameSuggestions.suggest(source.text(), families));
        }
    }

    private static List<String> taskSources(SweepKeyInput input) {
        List<String> sources =
                new ArrayList<>(input.get(ExperimentKeys.MODEL).scope().strata().keySet());
        Stream.concat(input.get(SweepKeys.DESIGN).stream(), input.get(SweepKeys.SWEEP).stream())
                .flatMap(axis -> axis.columns().stream())
                .forEach(column -> sources.add(column.label()));
        if (input.has(SweepKeys.CASES)) {
            sources.add(HubSettings.CASE);
        }
        return sources;
    }

    private static void checkTaskSource(ScalarNode source, List<String> sources) {
        int meanings = Collections.frequency(sources, source.text());
        if (meanings == 0) {
            throw new InvalidInputException(
                    ErrorCode.UNKNOWN_NAME,
                    source.span(),
                    source.text().equals(HubSettings.CASE)
                            ? "the sweep has no cases"
                            : source.describe() + " is not a stratum, a swept parameter or 'case'",
                    NameSuggestions.didYouMean(source.text(), sources)
                            .orElse("for the same value in every row, write {value: " + source.text() + "}"));
        }
        if (meanings > 1) {
            throw new InvalidInputException(
                    ErrorCode.NAME_CLASH,
                    source.span(),
                    source.describe() + " is more than one of a stratum, a swept parameter and the cases",
                    "rename the stratum or the parameter");
        }
    }
}
