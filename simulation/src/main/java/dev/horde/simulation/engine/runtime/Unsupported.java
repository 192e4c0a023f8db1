package dev.horde.simulation.engine.runtime;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.experiment.ExperimentKeys;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.model.Duration;
import dev.horde.simulation.model.Event;
import dev.horde.simulation.model.Flow;
import dev.horde.simulation.model.Model;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/** Refuses by name the parts of a model that an engine or an analysis cannot carry out. */
public final class Unsupported {
    private Unsupported() {}

    public static void noise(Model model, String label) {
        model.noiseSpan().ifPresent(span -> {
            throw new InvalidInputException(
                    ErrorCode.ENGINE,
                    span,
                    label + " cannot run a model with 'noise', which needs fixed steps",
                    "use the binomial or sde engine");
        });
    }

    /** The note for an engine that solves the model without its noise. */
    public static List<String> ignoredNoise(Model model, String label) {
        return model.noiseSpan().isPresent()
                ? List.of(label + " ignores the model's 'noise'; the binomial and sde engines use it")
                : List.of();
    }

    /** Refuses {@code delay()} anywhere in the experiment. */
    public static void delays(Experiment experiment, String label) {
        experiment.firstUseOf(VariableKind.PAST).ifPresent(span -> {
            throw delay(span, label);
        });
    }

    public static InvalidInputException delay(Span span, String label) {
        return new InvalidInputException(
                ErrorCode.ENGINE,
                span,
                label + " cannot carry out delay(), which needs the past of a smooth solution",
                "use the ode engine, or a flow with a duration, such as 'E -> I after 4'");
    }

    /** Refuses every duration. */
    public static void durations(Model model, String label) {
        for (Flow flow : model.flows()) {
            if (flow.duration().isPresent()) {
                throw refusal(
                        flow,
                        label,
                        "",
                        "write a rate, or a chain of compartments with rates; ode, ssa, binomial and agents have durations");
            }
        }
    }

    /**
     * Refuses the durations that equations cannot carry out exactly: those of other kinds than these, and those that
     * compete with another duration.
     */
    public static void durationsExcept(Model model, String label, Set<Duration.Kind> kinds) {
        Set<Integer> sources = new HashSet<>();
        for (Flow flow : model.flows()) {
            Duration duration = flow.duration().orElse(null);
            if (duration != null && !kinds.contains(duration.kind())) {
                throw refusal(
                        flow,
                        label,
                        " exactly",
                        "the nearest that it can is " + nearestErlang(model, flow)
                                + "; ssa, binomial and agents take any duration");
            }
            if (duration != null && !sources.add(flow.reactantTerms().get(0).compartment())) {
                throw refusal(
                        flow,
                        label,
                        ", which competes with another duration",
                        "send individuals to a separate compartment for each outcome as they enter, or use the ssa or binomial engine");
            }
        }
    }

    private static String nearestErlang(Model model, Flow flow) {
        Duration duration = flow.duration().orElseThrow();
        try {
            return duration.nearestErlang(duration.argumentsAt(model.parameterValues(), flow.domain())[0]);
        } catch (InvalidInputException invalidAsDeclared) {
            return Duration.ERLANG_USAGE;
        }
    }

    /** Refuses an Erlang duration if some of its compartment's other exits pass a test. */
    public static void chainsWithExits(Model model, String label, Predicate<Flow> isRefused, String what) {
        for (Flow flow : model.flows()) {
            if (flow.duration().isPresent()) {
                int source = flow.reactantTerms().get(0).compartment();
                if (model.flows().stream()
                        .anyMatch(other -> other.duration().isEmpty()
                                && other.reactants().containsKey(source)
                                && isRefused.test(other))) {
                    throw refusal(
                            flow,
                            label,
                            ", because " + what,
                            "use the binomial engine, or write the stages as compartments");
                }
            }
        }
    }

    /** Refuses a duration in a compartment that an event sets. */
    public static void chainsWithEvents(Model model, String label) {
        BitSet set = ExprTraversal.variables(
                VariableKind.STATE,
                model.assignments().map(Event.Assignment::target).toList());
        for (Flow flow : model.flows()) {
            if (flow.duration().isPresent()
                    && set.get(flow.reactantTerms().get(0).compartment())) {
                throw refusal(flow, label, ", because an event sets its compartment", "use the ssa or binomial engine");
            }
        }
    }

    /**
     * Refuses a fixed duration that is no whole number of steps, for an engine in which individuals leave at their
     * ends.
     */
    public static void durationsBetweenSteps(Model model, double[] parameters, String label, double step) {
        for (Flow flow : model.flows()) {
            if (flow.hasDuration(Duration.Kind.FIXED)) {
                for (double[] length : flow.duration().orElseThrow().argumentsAt(parameters, flow.domain())) {
                    double steps = length[0] / step;
                    if (Math.abs(steps - Math.rint(steps)) > 1e-6 || Math.rint(steps) == 0) {
                        throw refusal(
                                flow,
                                label,
                                " exactly, because " + NumberText.rounded(length[0], 8)
                                        + " is no whole number of steps",
                                "the nearest that it can is "
                                        + NumberText.rounded(Math.max(1, Math.rint(steps)) * step, 8)
                                        + "; or choose a step that divides it, or use the ssa engine");
                    }
                }
            }
        }
    }

    private static InvalidInputException refusal(Flow flow, String label, String reason, String hint) {
        return new InvalidInputException(
                ErrorCode.ENGINE,
                flow.duration().orElseThrow().span(),
                label + " cannot carry out the duration of '" + flow.name() + "'" + reason,
                hint);
    }

    /** Refuses data, for a random engine whose members cannot pause. */
    public static void data(Experiment experiment, String label) {
        if (!experiment.data().isEmpty()) {
            throw new InvalidInputException(
                    ErrorCode.ENGINE,
                    experiment.values().span(ExperimentKeys.DATA),
                    label + " has no particle filter, so it cannot take 'data'",
                    "use the binomial or ssa engine, or fit it with 'method: abc'");
        }
    }
}
