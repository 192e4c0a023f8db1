package dev.horde.simulation.analysis.fit;

import dev.horde.simulation.analysis.fit.worker.TransformedPrior;
import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.experiment.UncertainParameter;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.io.SequenceNode;
import dev.horde.simulation.language.NumberReader;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * The parameters under {@code fit}, each with its prior.
 *
 * @param priors the same, written as entries of {@code uncertain}
 */
public record FittedParameters(MappingNode priors, List<UncertainParameter> all) {
    public static FittedParameters read(MappingNode fit, Experiment experiment, DiagnosticCollector diagnostics) {
        MappingNode priors =
                requireEntries(fit, "parameters", "{beta: [0.1, 1]}").mapValues(entry -> asDistribution(entry.value()));
        List<UncertainParameter> fitted = new ArrayList<>();
        priors.entries().forEach(entry -> diagnostics.attempt(() -> addFitted(entry, experiment, fitted)));
        return new FittedParameters(priors, List.copyOf(fitted));
    }

    public List<String> names() {
        return all.stream().map(UncertainParameter::name).toList();
    }

    static MappingNode requireEntries(MappingNode fit, String key, String example) {
        if (fit.require(key, example)
                .mapping("entries such as " + example)
                .entries()
                .isEmpty()) {
            throw fit.require(key, "")
                    .invalid(
                            "expected entries such as " + example + ", but found none",
                            "add one; a parameter that --set gives a value is no longer fitted");
        }
        return fit.section(key);
    }

    private static Node asDistribution(Node value) {
        if (!(value instanceof SequenceNode bounds)) {
            return value;
        }
        double[] ends = bounds.items().stream()
                .mapToDouble(end -> NumberReader.finite(end, "a bound"))
                .toArray();
        if (ends.length != 2 || ends[0] >= ends[1]) {
            throw value.invalid(
                    "bounds are two numbers, the lower first",
                    "write them as [0.1, 1], or give a prior such as lognormal(0, 1)");
        }
        return new ScalarNode(
                "uniform(" + NumberText.exact(ends[0]) + ", " + NumberText.exact(ends[1]) + ")", value.span());
    }

    private static void addFitted(MappingNode.Entry entry, Experiment experiment, List<UncertainParameter> fitted) {
        for (UncertainParameter u : UncertainParameter.read(entry, experiment.scope())) {
            if (experiment.varied().contains(u.parameter())
                    || Stream.concat(fitted.stream(), experiment.uncertain().stream())
                            .anyMatch(other -> other.parameter() == u.parameter())) {
                throw new InvalidInputException(
                        ErrorCode.NAME_CLASH,
                        entry.key().span(),
                        "'" + u.name() + "' is fitted here, but also gets values elsewhere in the sweep",
                        "keep one; to vary it, multiply it by another parameter and vary that");
            }
            if (!u.arguments().stream().allMatch(argument -> argument.usesOnly(VariableKind.PARAMETER))) {
                throw new InvalidInputException(
                        ErrorCode.MISPLACED, u.span(), "a prior's arguments can use only parameters", "write numbers");
            }
            TransformedPrior.of(u, experiment.model().parameterValues());
            fitted.add(u);
        }
    }
}
