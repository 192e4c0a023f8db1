package dev.horde.simulation.jump;

import dev.horde.simulation.algebra.Evaluator;
import dev.horde.simulation.algebra.Kind;
import dev.horde.simulation.course.Counts;
import dev.horde.simulation.engine.Engine;
import dev.horde.simulation.engine.Experiment;
import dev.horde.simulation.engine.Lazy;
import dev.horde.simulation.engine.Runner;
import dev.horde.simulation.engine.Solver;
import dev.horde.simulation.input.Mapping;
import dev.horde.simulation.language.Values;
import dev.horde.simulation.math.KahanSum;
import dev.horde.simulation.model.Flow;
import dev.horde.simulation.model.Model;
import dev.horde.simulation.model.Times;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.DoubleStream;

/** Flows as random events: each one by itself, or many in a leap. */
public enum JumpEngine implements Engine {
    SSA("ssa"),
    TAU_LEAP("tau-leap");

    private static final int DEFAULT_MAX_STEPS = 100_000_000;
    private static final double DEFAULT_EPSILON = 0.03;
    /** About as many steps as a run with leaps takes, however large its population. */
    private static final double TYPICAL_LEAPS = 2000;

    private final String label;

    JumpEngine(String label) {
        this.label = label;
    }

    @Override
    public String label() {
        return label;
    }

    @Override
    public boolean isRandom() {
        return true;
    }

    @Override
    public Solver prepare(Experiment experiment) {
        Mapping settings = experiment
                .settings()
                .section(label)
                .only(label, this == SSA ? List.of("max_steps") : List.of("epsilon", "max_steps"));
        int maxSteps = settings.find("max_steps")
                .map(n -> Values.count(n, "steps", Integer.MAX_VALUE))
                .orElse(DEFAULT_MAX_STEPS);
        double epsilon = settings.find("epsilon")
                .map(n -> Values.such(n, "epsilon", "above 0 and at most 0.3", v -> v > 0 && v <= 0.3))
                .orElse(DEFAULT_EPSILON);
        Model model = experiment.model();
        experiment.requireWellMixed(label);
        Counts.requireEvents(model, label);
        Evaluator starts = new Evaluator(
                model.compartments().stream().map(Model.Compartment::start).toList());
        Evaluator rates = new Evaluator(model.flows().stream().map(Flow::rate).toList());
        Lazy<JumpSystem> system = new Lazy<>(() -> new JumpSystem(
                experiment, maxSteps, this == TAU_LEAP ? OptionalDouble.of(epsilon) : OptionalDouble.empty()));
        return new Solver() {
            @Override
            public void check(double[] parameters) {
                Counts.checkStarts(
                        model, starts.evaluate(variable -> parameters[variable.index()]), Optional.of(label));
            }

            @Override
            public double cost(double[] parameters) {
                Times times = experiment.times();
                double[] state = starts.evaluate(variable -> parameters[variable.index()]);
                double[] atStart = rates.evaluate(x -> x.is(Kind.STATE)
                        ? state[x.index()]
                        : x.is(Kind.TIME) ? times.start() + times.span() / 2 : parameters[x.index()]);
                double events = 100
                        + Math.max(
                                KahanSum.of(state) * 2,
                                KahanSum.of(DoubleStream.of(atStart).filter(Double::isFinite)) * times.span());
                double steps = JumpEngine.this == SSA ? events : 20 * Math.min(events, TYPICAL_LEAPS);
                return steps * (3 + rates.size() / 6.0) + 5.0 * experiment.cells();
            }

            @Override
            public Runner newRunner() {
                JumpSystem shared = system.get();
                return shared.leaps == null ? new DirectMethod(shared) : new TauLeaping(shared, shared.leaps);
            }
        };
    }
}
