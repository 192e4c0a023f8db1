package dev.horde.simulation.engine.jump;

import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Limits;
import dev.horde.simulation.engine.Lazy;
import dev.horde.simulation.engine.MemberRunner;
import dev.horde.simulation.engine.PreparedEngine;
import dev.horde.simulation.engine.runtime.ArraySizes;
import dev.horde.simulation.engine.runtime.InitialValues;
import dev.horde.simulation.engine.runtime.IntegerStateChecks;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.math.KahanSum;
import dev.horde.simulation.model.Flow;
import dev.horde.simulation.model.Model;
import java.util.Optional;
import java.util.OptionalDouble;

/** A jump engine that has been prepared for a large model, which it runs on a dependency graph. */
final class GraphJumpEngine implements PreparedEngine {
    private static final double NANOS_PER_JUMP = 100;
    private static final double NANOS_PER_LEAPT_FLOW = 50;

    private final Experiment experiment;
    private final String label;
    private final int maxSteps;
    private final OptionalDouble epsilon;
    private final InitialValues initialValues;
    private final double flows;
    private final Lazy<JumpGraph> graph;

    /** {@code epsilon} is present for tau-leaping, and empty for exact simulation. */
    GraphJumpEngine(Experiment experiment, String label, int maxSteps, OptionalDouble epsilon) {
        this.experiment = experiment;
        this.label = label;
        this.maxSteps = maxSteps;
        this.epsilon = epsilon;
        Model model = experiment.model();
        ArraySizes.check(experiment);
        double count = 0;
        for (Flow flow : model.flows()) {
            count += flow.domain().size();
            InvalidInputException.throwIfAbove(
                    count,
                    Limits.FLOWS,
                    "flows",
                    flow.span(),
                    "use fewer groups, or give the pairs that matter in a table with 'missing: 0'");
        }
        flows = count;
        initialValues = new InitialValues(model);
        graph = new Lazy<>(() -> new JumpGraph(experiment, epsilon.isPresent()));
    }

    @Override
    public void check(double[] parameters) {
        IntegerStateChecks.checkInitialValues(experiment.model(), initialValues.at(parameters), Optional.of(label));
    }

    @Override
    public double checkCost() {
        return initialValues.relativeCost();
    }

    /** Assumes that each individual takes part in two jumps. */
    @Override
    public double cost(double[] parameters) {
        double exact = NANOS_PER_JUMP * (flows + 2 * KahanSum.of(initialValues.at(parameters)));
        return (epsilon.isPresent() ? Math.min(exact, JumpEngine.TYPICAL_LEAPS * NANOS_PER_LEAPT_FLOW * flows) : exact)
                + 5.0 * experiment.memberValueCount();
    }

    @Override
    public MemberRunner newRunner() {
        return new GraphJumpRunner(graph.get(), maxSteps, epsilon);
    }
}
