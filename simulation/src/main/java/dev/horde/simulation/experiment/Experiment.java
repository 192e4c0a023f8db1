package dev.horde.simulation.experiment;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprRewriter;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.language.Scope;
import dev.horde.simulation.model.Event;
import dev.horde.simulation.model.Flow;
import dev.horde.simulation.model.InputParameters;
import dev.horde.simulation.model.Model;
import dev.horde.simulation.model.OutputSpec;
import dev.horde.simulation.model.TimeGrid;
import dev.horde.simulation.model.space.FieldOutputSpec;
import dev.horde.simulation.model.space.SpatialDomain;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * An experiment: everything that the scenarios of a sweep have in common.
 *
 * @param varied the indices of the parameters that differ between scenarios
 * @param taskOutputs the names of the numbers that a member's task returns; empty if members just run the model
 * @param values the values of all the keys that were read
 * @param scope the names that expressions in an engine's settings may use
 */
public record Experiment(
        Model model,
        OutputSpec outputSpec,
        TimeGrid times,
        List<UncertainParameter> uncertain,
        List<Double> quantiles,
        long seed,
        Optional<StoppingRule> stoppingRule,
        EnsembleOptions options,
        Optional<SpatialDomain> space,
        Optional<FieldOutputSpec> fields,
        Set<Integer> varied,
        List<String> taskOutputs,
        SweepValues values,
        Scope scope) {
    /** Returns the value of a key. A new key therefore needs no new component in this record. */
    public <T> T get(SweepKey<T> key) {
        return values.get(key);
    }

    /** The condition that a member must meet to count in the statistics, as it was written. */
    public Optional<String> givenText() {
        return get(ExperimentKeys.GIVEN)
                .node()
                .map(node -> node.scalar("a condition").text());
    }

    /** Whether members differ even in an engine that is not random, because parameters or observations are drawn. */
    public boolean hasDraws() {
        return !uncertain.isEmpty() || !outputSpec.observations().isEmpty();
    }

    /** The outputs of a task are reported after the metrics, and in the same way. */
    public List<String> metricNames() {
        return Stream.concat(outputSpec.metricNames().stream(), taskOutputs.stream())
                .toList();
    }

    public int seriesValueCount() {
        return outputSpec.outputCount() * times.outputs().size();
    }

    /** The number of series and metric values. They come before any field values, and only they have quantiles. */
    public int outputValueCount() {
        return seriesValueCount() + outputSpec.metricCount() + taskOutputs.size();
    }

    public int memberValueCount() {
        return outputValueCount()
                + fields.map(f -> (int) f.valueCount()).orElse(0)
                + ObservationResult.COUNT * data().size();
    }

    /** The observations on which members report. A member that does a task reports on none. */
    public ObservedData data() {
        return taskOutputs.isEmpty() ? get(ExperimentKeys.DATA) : ObservedData.NONE;
    }

    /** Returns a copy that reports no fields, for a non-spatial engine. */
    public Experiment withoutFields() {
        return with(model, options, Optional.empty(), taskOutputs);
    }

    /** Returns a copy in which chance is not a sensitivity factor, for a deterministic engine. */
    public Experiment withoutChanceFactor() {
        return with(model, options.withoutChanceFactor(), fields, taskOutputs);
    }

    /** Returns a copy whose members just run the model. */
    public Experiment withoutTask() {
        return with(model, options, fields, List.of());
    }

    public Experiment with(Model other) {
        return with(other, options, fields, taskOutputs);
    }

    private Experiment with(
            Model newModel,
            EnsembleOptions newOptions,
            Optional<FieldOutputSpec> newFields,
            List<String> newTaskOutputs) {
        return new Experiment(
                newModel,
                outputSpec,
                times,
                uncertain,
                quantiles,
                seed,
                stoppingRule,
                newOptions,
                space,
                newFields,
                varied,
                newTaskOutputs,
                values,
                scope);
    }

    /** Returns the spatial domain. It is present for a spatial engine, which is not prepared without one. */
    public SpatialDomain requireSpace() {
        return space.orElseThrow();
    }

    /** Rejects a model that depends on position. A non-spatial engine calls this. */
    public void requireWellMixed(String engine) {
        firstUseOf(VariableKind.SPATIAL).ifPresent(span -> {
            throw new InvalidInputException(
                    ErrorCode.ENGINE,
                    span,
                    "this depends on place, which " + engine + " does not have",
                    "use the pde or agents engine, or leave out x, y and regions");
        });
    }

    /** Where the model or the results first use a kind of variable. */
    public Optional<Span> firstUseOf(VariableKind kind) {
        return Stream.of(
                        model.flows().stream()
                                .filter(flow ->
                                        flow.rate().uses(kind) || flow.noise().uses(kind))
                                .map(Flow::span),
                        Stream.concat(model.equations().stream(), model.diffusions().stream())
                                .filter(equation -> equation.rate().uses(kind))
                                .map(Model.Equation::span),
                        model.assignments()
                                .filter(assignment -> assignment.value().uses(kind))
                                .map(Event.Assignment::span),
                        model.events().stream()
                                .filter(event -> event.expressions().anyMatch(expr -> expr.uses(kind)))
                                .map(Event::span),
                        outputSpec.expressions().stream()
                                .filter(expr -> expr.uses(kind))
                                .map(expr -> values.span(
                                        ExperimentKeys.OUTPUTS, ExperimentKeys.METRICS, ExperimentKeys.OBSERVE)))
                .flatMap(Function.identity())
                .findFirst();
    }

    /**
     * Rejects outputs that use a flow's rate if it cannot be computed from compartment totals. Outputs see only totals,
     * and these determine the rate only if it is the same for each individual, wherever it is.
     */
    public void requireRatesFromTotals(BitSet traits) {
        for (Flow flow : outputSpec.referencedFlows()) {
            if (!ExprTraversal.nodes(List.of(flow.rate())).stream().allMatch(Experiment::isLinear)
                    || ExprTraversal.variables(VariableKind.PARAMETER, List.of(flow.rate()))
                            .intersects(traits)) {
                throw new InvalidInputException(
                        ErrorCode.ENGINE,
                        flow.span(),
                        "the outputs or metrics ask for the rate of '" + flow.name()
                                + "', which in space does not follow from the totals",
                        "ask for cumulative(" + flow.name() + "), and take its change between times");
            }
        }
    }

    private static boolean isLinear(Expr node) {
        return !node.uses(VariableKind.STATE)
                || switch (node.op()) {
                    case VARIABLE, ADD, SUB, NEG, WEIGHTED -> true;
                    case MUL ->
                        !(node.arg(0).uses(VariableKind.STATE) && node.arg(1).uses(VariableKind.STATE));
                    case DIV -> !node.arg(1).uses(VariableKind.STATE);
                    case IF -> !node.arg(0).uses(VariableKind.STATE);
                    default -> false;
                };
    }

    /** The parameters that may differ between the members of a scenario, or change during a run. */
    public BitSet variableParameters() {
        BitSet varying = model.changingParameters();
        uncertain.forEach(u -> varying.set(u.parameter()));
        return varying;
    }

    /**
     * Returns a rewriter that replaces each parameter that never varies with its value. Constants can then be folded,
     * and flows of rate 0 removed. It also replaces each input with its {@linkplain InputParameters polynomial}.
     */
    public ExprRewriter inlineFixedParameters(BitSet alsoKept) {
        BitSet varying = variableParameters();
        varying.or(alsoKept);
        varied.forEach(varying::set);
        InputParameters inputs = new InputParameters(model);
        return new ExprRewriter(node -> {
            if (node.is(VariableKind.INPUT)) {
                return inputs.polynomial(node);
            }
            if (!node.is(VariableKind.PARAMETER)) {
                return node;
            }
            int end = node.index() + node.domain().length();
            return varying.get(node.index(), end).isEmpty()
                    ? Expr.array(node.domain(), model.parameters().values(node.index(), end))
                    : node;
        });
    }
}
