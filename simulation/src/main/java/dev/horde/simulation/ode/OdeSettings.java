package dev.horde.simulation.ode;

import dev.horde.simulation.input.Mapping;
import dev.horde.simulation.input.Refusal;
import dev.horde.simulation.language.Values;
import dev.horde.simulation.model.Times;
import java.util.List;

/** What stands under {@code ode}. {@code step} is the fixed step, or the longest that an adaptive method may take. */
record OdeSettings(Method method, double rtol, double atol, double step, int maxSteps) {
    enum Method {
        AUTO,
        TSIT5,
        RODAS4,
        EULER,
        RK4;

        boolean isAdaptive() {
            return this != EULER && this != RK4;
        }
    }

    private static final int DEFAULT_MAX_STEPS = 2_000_000;
    private static final int MOST_STEPS = 1_000_000_000;

    static OdeSettings read(Mapping ode, Times times) {
        ode.only("ode", List.of("method", "rtol", "atol", "step", "max_step", "max_steps"));

        Method method = ode.find("method")
                .map(n -> n.scalar("a method").oneOf("a method of ode", Method.values()))
                .orElse(Method.AUTO);
        double step =
                ode.find("max_step").map(n -> Values.positive(n, "max_step")).orElse(times.span() / 10);
        if (!method.isAdaptive()) {
            step = Values.positive(ode.require("step", "0.01"), "step");
        } else if (ode.has("step")) {
            throw ode.require("step", "")
                    .bad(
                            "this method picks its own steps",
                            "add 'method: rk4' or 'method: euler', or write 'max_step'");
        }
        double fewest = Math.ceil(times.span() / step);
        Refusal.ifAbove(
                fewest,
                MOST_STEPS,
                "steps",
                ode.find("step").or(() -> ode.find("max_step")).orElse(ode).span(),
                "take longer steps");
        return new OdeSettings(
                method,
                ode.find("rtol")
                        .map(n -> Values.such(n, "rtol", "from 1e-14 to 0.1", v -> v >= 1e-14 && v <= 0.1))
                        .orElse(1e-8),
                ode.find("atol")
                        .map(n -> Values.such(
                                n, "atol", "finite and at least 1e-150", v -> v >= 1e-150 && Double.isFinite(v)))
                        .orElse(1e-10),
                step,
                ode.find("max_steps")
                        .map(n -> Values.count(n, "steps", MOST_STEPS))
                        .orElse(DEFAULT_MAX_STEPS + (int) fewest));
    }

    /** How far below zero round-off may take a state. */
    double slack() {
        return Math.max(1e-6, 1000 * atol);
    }
}
