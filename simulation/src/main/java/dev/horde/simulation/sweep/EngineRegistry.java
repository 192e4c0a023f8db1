package dev.horde.simulation.sweep;

import dev.horde.simulation.engine.Engine;
import dev.horde.simulation.engine.agents.AgentEngine;
import dev.horde.simulation.engine.jump.JumpEngine;
import dev.horde.simulation.engine.ode.OdeEngine;
import dev.horde.simulation.engine.pde.PdeEngine;
import dev.horde.simulation.io.ScalarNode;
import java.util.List;

/** The engines that a sweep may name. */
public final class EngineRegistry {
    private static final List<Engine> ALL =
            List.of(new OdeEngine(), JumpEngine.SSA, JumpEngine.TAU_LEAP, new PdeEngine(), new AgentEngine());

    private EngineRegistry() {}

    public static Engine named(ScalarNode name) {
        List<String> labels = ALL.stream().map(Engine::label).toList();
        return ALL.get(labels.indexOf(name.oneOf("an engine", labels)));
    }
}
