package dev.horde.simulation.sweep;

import dev.horde.simulation.agents.AgentEngine;
import dev.horde.simulation.engine.Engine;
import dev.horde.simulation.input.Scalar;
import dev.horde.simulation.jump.JumpEngine;
import dev.horde.simulation.ode.OdeEngine;
import dev.horde.simulation.pde.PdeEngine;
import java.util.List;

/** The engines that a sweep may name. */
public final class Engines {
    private static final List<Engine> ALL =
            List.of(new OdeEngine(), JumpEngine.SSA, JumpEngine.TAU_LEAP, new PdeEngine(), new AgentEngine());

    private Engines() {}

    public static Engine named(Scalar name) {
        List<String> labels = ALL.stream().map(Engine::label).toList();
        return ALL.get(labels.indexOf(name.oneOf("an engine", labels)));
    }
}
