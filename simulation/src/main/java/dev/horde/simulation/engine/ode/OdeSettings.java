package dev.horde.simulation.engine.ode;

import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.language.NumberReader;
import dev.horde.simulation.model.Model;
import dev.horde.simulation.model.TimeGrid;
import java.util.Collections;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;

/**
 * The settings in the {@code ode} section. {@code step} is the fixed step size, or the longest step that an adaptive
 * method may take.
 */
record OdeSettings(Method method, double rtol, OptionalDouble atol, double defaultAtol, double step, int maxSteps) {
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

    private static final double DEFAULT_ATOL = 1e-10;

    /**
     * The analysis of deep troughs cannot see through a delay, so every compartment of such a model keeps its digits
     * down to this.
     */
    private static final double DEFAULT_ATOL_WITH_DELAYS = 1e-30;

    private static final double MIN_ATOL = 1e-150;
    private static final int DEFAULT_MAX_STEPS = 2_000_000;
    private static final int MAX_STEPS = 1_000_000_000;

    static OdeSettings read(MappingNode ode, TimeGrid times, boolean hasDelays) {
        ode.requireKnownKeys("ode", List.of("method", "rtol", "atol", "step", "max_step", "max_steps"));

        Method method = ode.find("method")
                .map(n -> n.scalar("a method").oneOf("a method of ode", Method.values()))
                .orElse(Method.AUTO);
        double step = ode.find("max_step")
                .map(n -> NumberReader.positive(n, "max_step"))
                .orElse(times.span() / 10);
        if (!method.isAdaptive()) {
            step = NumberReader.positive(ode.require("step", "0.01"), "step");
        } else if (ode.has("step")) {
            throw ode.require("step", "")
                    .invalid(
                            "this method picks its own steps",
                            "add 'method: rk4' or 'method: euler', or write 'max_step'");
        }
        double minSteps = Math.ceil(times.span() / step);
        InvalidInputException.throwIfAbove(
                minSteps,
                MAX_STEPS,
                "steps",
                ode.find("step").or(() -> ode.find("max_step")).orElse(ode).span(),
                "take longer steps");
        return new OdeSettings(
                method,
                ode.find("rtol")
                        .map(n -> NumberReader.satisfying(n, "rtol", "from 1e-14 to 0.1", v -> v >= 1e-14 && v <= 0.1))
                        .orElse(1e-8),
                ode.find("atol").stream()
                        .mapToDouble(n -> NumberReader.satisfying(
                                n, "atol", "finite and at least 1e-150", v -> v >= MIN_ATOL && Double.isFinite(v)))
                        .findFirst(),
                hasDelays ? DEFAULT_ATOL_WITH_DELAYS : DEFAULT_ATOL,
                step,
                ode.find("max_steps")
                        .map(n -> NumberReader.count(n, "steps", MAX_STEPS))
                        .orElse(DEFAULT_MAX_STEPS + (int) minSteps));
    }

    /**
     * Returns the absolute tolerance of each state. The default is scaled down for an initial value below 1, since a
     * model in moles or a tiny seed population would be lost below a fixed tolerance. A state that starts at 0 is
     * scaled by the largest initial value.
     */
    List<Expr> atolFor(Model model, int states) {
        if (atol.isPresent()) {
            return Collections.nCopies(states, Expr.of(atol.getAsDouble()));
        }
        List<Expr> sizes =
                model.compartments().stream().map(c -> c.initialValue().abs()).toList();
        Expr largest = sizes.stream().reduce(Expr.ZERO, Expr::max);
        Expr fallback = largest.select(largest, Expr.ONE);
        return IntStream.range(0, states)
                .mapToObj(i -> i < sizes.size() ? sizes.get(i).select(sizes.get(i), fallback) : fallback)
                .map(size -> size.min(Expr.ONE).times(defaultAtol).max(Expr.of(MIN_ATOL)))
                .toList();
    }

    /** Replaces each initial value of a state that is in arrays with its absolute tolerance, by the same rule. */
    void toAtol(double[] values) {
        double largest = 0;
        for (double value : values) {
            largest = Math.max(largest, Math.abs(value));
        }
        for (int i = 0; i < values.length; i++) {
            double size = values[i] != 0 ? Math.abs(values[i]) : largest != 0 ? largest : 1;
            values[i] = atol.isPresent()
                    ? atol.getAsDouble()
                    : size < 1 ? Math.max(size * defaultAtol, MIN_ATOL) : defaultAtol;
        }
    }

    /** How far below zero round-off may take a state. */
    double negativeTolerance() {
        return Math.max(1e-6, 1000 * atol.orElse(0));
    }

    /** The absolute tolerance of a delayed value. */
    double atolOfDelays() {
        return atol.orElse(defaultAtol);
    }
}
