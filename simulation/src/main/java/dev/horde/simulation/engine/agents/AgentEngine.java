package dev.horde.simulation.engine.agents;

import dev.horde.simulation.engine.Engine;
import dev.horde.simulation.engine.Lazy;
import dev.horde.simulation.engine.MemberRunner;
import dev.horde.simulation.engine.PreparedEngine;
import dev.horde.simulation.engine.runtime.IntegerStateChecks;
import dev.horde.simulation.engine.runtime.Unsupported;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.expression.Evaluator;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.math.KahanSum;
import dev.horde.simulation.model.Model;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;

/**
 * The engine that runs a model as an agent-based simulation. In a rate, a compartment stands for the count that the
 * whole area would hold at the density of an agent's neighbours.
 */
public final class AgentEngine implements Engine {
    private static final double NANOS_PER_MOVE = 15;

    @Override
    public String label() {
        return "agents";
    }

    @Override
    public boolean isRandom() {
        return true;
    }

    @Override
    public boolean isSpatial() {
        return true;
    }

    @Override
    public PreparedEngine prepare(Experiment experiment, MappingNode section) {
        Unsupported.delays(experiment, label());
        Unsupported.data(experiment, label());
        Unsupported.noise(experiment.model(), label());
        IntegerStateChecks.requireIntegerFlows(experiment.model(), label());
        AgentKernels kernels = new AgentKernels(experiment, AgentSettings.read(section, experiment));
        Evaluator initialValues = new Evaluator(experiment.model().compartments().stream()
                .map(Model.Compartment::initialValue)
                .toList());
        ToDoubleFunction<double[]> agentCount = parameters ->
                KahanSum.of(DoubleStream.of(initialValues.evaluate(variable -> parameters[variable.index()]))
                        .filter(Double::isFinite));
        Lazy<AgentRunner> checker = new Lazy<>(() -> new AgentRunner(kernels));
        return new PreparedEngine() {
            @Override
            public synchronized void check(double[] parameters) {
                checker.get().check(parameters);
            }

            @Override
            public double checkCost() {
                boolean profiles = kernels.settings.space().placements().values().stream()
                        .anyMatch(placement -> placement.profile().isPresent());
                return (profiles ? 2000 : 20)
                        + agentCount.applyAsDouble(experiment.model().parameterValues()) / 20;
            }

            @Override
            public double cost(double[] parameters) {
                return (agentCount.applyAsDouble(parameters) + 30)
                                * NANOS_PER_MOVE
                                * experiment.times().span()
                                / kernels.settings.step()
                        + 5.0 * experiment.memberValueCount();
            }

            @Override
            public MemberRunner newRunner() {
                return new AgentRunner(kernels);
            }
        };
    }
}
