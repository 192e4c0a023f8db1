package dev.horde.simulation.engine.runtime;

import dev.horde.simulation.codegen.Kernel;
import dev.horde.simulation.codegen.KernelBuilder;
import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprRewriter;
import dev.horde.simulation.expression.Op;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.model.NamedExpr;
import dev.horde.simulation.model.Observation;
import dev.horde.simulation.model.OutputSpec;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.UnaryOperator;

/** The registers and kernels of an {@link OutputSampling}, which run each time that a member's outputs are recorded. */
final class SamplingKernels {
    /**
     * The offsets of one observation's elements.
     *
     * @param arguments those of each argument of its distribution
     */
    record Draw(Observation observation, int[][] arguments, int[] results) {}

    /** The registers of the outputs that are reported. */
    final List<Expr> outputs = new ArrayList<>();

    final List<Draw> draws = new ArrayList<>();

    /** Computes the arguments of the draws. */
    final Kernel beforeDraws;

    /** Computes the outputs and functionals, and begins the next period of each incidence. */
    final Kernel afterDraws;

    final boolean isEmpty;

    private final OutputSampling sampling;
    private final MetricTrackers trackers;
    private final Map<Integer, Expr> lastValues = new HashMap<>();
    private final Map<Integer, Expr> previousCounts = new TreeMap<>();

    SamplingKernels(StateLayout stateLayout) {
        sampling = stateLayout.lowered().sampling();
        RegisterLayout layout = stateLayout.layout();
        List<Expr> computed = stateLayout.outputRegisters();
        List<Expr> drawn = layout.registers(
                sampling.observations().stream().map(o -> o.family().domain()).toList());
        ExprRewriter reading = reading(stateLayout, drawn, previousCounts);

        KernelBuilder before = stateLayout.kernelBuilder();
        for (Observation observation : sampling.observations()) {
            draws.add(new Draw(
                    observation,
                    addArguments(observation, layout, reading, before),
                    layout.offsetOf(List.of(drawn.get(draws.size())))));
        }
        beforeDraws = before.compile();

        KernelBuilder after = stateLayout.kernelBuilder();
        for (NamedExpr output : sampling.outputs()) {
            boolean isReady = output.expr().is(VariableKind.OUTPUT)
                    && output.expr().domain().equals(output.domain());
            outputs.add(isReady ? reading.apply(output.expr()) : layout.register(output.domain()));
            if (!isReady) {
                after.set(outputs.get(outputs.size() - 1), reading.apply(output.expr()));
            }
        }
        trackers = new MetricTrackers(
                OutputSpec.NONE.withEngineParts(
                        List.of(), List.copyOf(sampling.functionals().values())),
                layout,
                UnaryOperator.identity());
        trackers.update(after, List.of(reading));
        sampling.functionals().forEach((index, functional) -> {
            if (functional.type() == OutputSpec.Type.FINAL) {
                Expr last = layout.register(functional.argument().domain().asDense());
                lastValues.put(index, last);
                after.set(last, reading.apply(functional.argument()));
            }
        });
        previousCounts.forEach((count, previous) -> after.set(previous, computed.get(count)));
        afterDraws = after.compile();
        isEmpty = previousCounts.isEmpty()
                && draws.isEmpty()
                && sampling.functionals().isEmpty()
                && outputs.stream().allMatch(Set.copyOf(computed)::contains);
    }

    /**
     * Returns a rewriter that evaluates a sampled expression at the next output time. For each incidence it puts a
     * register for the earlier count into {@code previousCounts}, under the index of the output that has the count.
     */
    static ExprRewriter reading(StateLayout stateLayout, List<Expr> drawn, Map<Integer, Expr> previousCounts) {
        List<Expr> computed = stateLayout.outputRegisters();
        ExprRewriter atOutput = stateLayout.at(stateLayout.nextOutput(), List.of());
        return new ExprRewriter(node -> node.op() != Op.VARIABLE
                ? node
                : switch (node.kind()) {
                    case OUTPUT -> computed.get(node.index());
                    case OBSERVED -> drawn.get(node.index());
                    case INCIDENCE ->
                        computed.get(node.index())
                                .minus(previousCounts.computeIfAbsent(
                                        node.index(), i -> stateLayout.layout().register(node.domain())));
                    default -> atOutput.apply(node);
                });
    }

    /** Makes a kernel compute an observation's arguments, and returns the offsets of each argument's elements. */
    static int[][] addArguments(
            Observation observation, RegisterLayout layout, ExprRewriter reading, KernelBuilder builder) {
        List<Expr> arguments = layout.registers(Collections.nCopies(
                observation.arguments().size(), observation.family().domain()));
        builder.set(arguments, reading.apply(observation.arguments()));
        return arguments.stream()
                .map(argument -> layout.offsetOf(List.of(argument)))
                .toArray(int[][]::new);
    }

    void reset(KernelBuilder builder) {
        previousCounts.values().forEach(previous -> builder.set(previous, Expr.ZERO));
        trackers.reset(builder);
    }

    /** The register that holds a functional at the end of a run, if it is one of those that are sampled. */
    Optional<Expr> functional(int index) {
        return Optional.ofNullable(sampling.functionals().get(index))
                .map(functional ->
                        lastValues.containsKey(index) ? lastValues.get(index) : trackers.register(functional));
    }
}
