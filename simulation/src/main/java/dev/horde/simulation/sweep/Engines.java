package dev.horde.simulation.sweep;

import dev.horde.simulation.engine.Engine;
import dev.horde.simulation.input.Code;
import dev.horde.simulation.input.Refusal;
import dev.horde.simulation.input.Scalar;
import dev.horde.simulation.input.Spelling;
import dev.horde.simulation.jump.JumpEngine;
import dev.horde.simulation.ode.OdeEngine;
import java.util.List;

/** The engines that a sweep may name. */
public final class Engines {
    private static final List<Engine> ALL = List.of(new OdeEngine(), JumpEngine.SSA, JumpEngine.TAU_LEAP);
    private static final List<String> SPATIAL = List.of("pde", "agents");

    private Engines() {}

    public static Engine named(Scalar name) {
        List<String> labels = ALL.stream().map(Engine::label).toList();
        if (SPATIAL.contains(name.text())) {
            throw new Refusal(
                    Code.ENGINE,
                    name.span(),
                    "this version of Horde has no " + name.text() + " engine",
                    Spelling.suggest("", labels));
        }
        return ALL.get(labels.indexOf(name.oneOf("an engine", labels)));
    }
}
