package dev.horde.simulation.sweep;

import static java.util.Objects.requireNonNull;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.engine.Engine;
import dev.horde.simulation.engine.PreparedEngine;
import dev.horde.simulation.engine.TaskEngine;
import dev.horde.simulation.engine.agents.AgentEngine;
import dev.horde.simulation.engine.fixedstep.FixedStepEngine;
import dev.horde.simulation.engine.jump.JumpEngine;
import dev.horde.simulation.engine.ode.OdeEngine;
import dev.horde.simulation.engine.pde.PdeEngine;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.experiment.SweepKey;
import dev.horde.simulation.experiment.SweepKeyInput;
import dev.horde.simulation.io.ScalarNode;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** The registry of the engines that a sweep may name. */
public final class EngineRegistry {
    private static final List<Engine> ALL = List.of(
            new OdeEngine(),
            JumpEngine.SSA,
            JumpEngine.TAU_LEAP,
            FixedStepEngine.BINOMIAL,
            FixedStepEngine.SDE,
            new PdeEngine(),
            new AgentEngine());

    /** Each engine's settings are under its label, and are read only if the sweep uses that engine. */
    private static final Map<String, SweepKey<SweepKeyInput>> KEYS = ALL.stream()
            .collect(Collectors.toMap(Engine::label, engine -> SweepKey.deferred(engine.label(), SweepKey.Role.MODEL)));

    private EngineRegistry() {}

    static List<SweepKey<SweepKeyInput>> keys() {
        return ALL.stream().map(EngineRegistry::key).toList();
    }

    private static SweepKey<SweepKeyInput> key(Engine engine) {
        return requireNonNull(KEYS.get(engine.label()));
    }

    /** Prepares an engine with its settings, for an experiment that it has {@linkplain Engine#restrict restricted}. */
    static PreparedEngine prepare(Engine engine, Experiment experiment) {
        if (engine.isSpatial() && experiment.space().isEmpty()) {
            throw new InvalidInputException(
                    ErrorCode.ENGINE,
                    experiment.values().span(SweepKeys.ENGINE),
                    "this engine needs a 'space'",
                    "add it, as in 'space: {size: [100, 100]}'");
        }
        PreparedEngine prepared = engine.prepare(
                experiment.withoutTask(), experiment.get(key(engine)).section());
        return SweepKeys.task(experiment.values())
                .<PreparedEngine>map(task -> new TaskEngine<>(task, prepared, experiment))
                .orElse(prepared);
    }

    public static Engine named(ScalarNode name) {
        List<String> labels = ALL.stream().map(Engine::label).toList();
        return ALL.get(labels.indexOf(name.oneOf("an engine", labels)));
    }
}
