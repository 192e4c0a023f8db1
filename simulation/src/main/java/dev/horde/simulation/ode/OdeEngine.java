package dev.horde.simulation.ode;

import dev.horde.simulation.algebra.Evaluator;
import dev.horde.simulation.algebra.Walk;
import dev.horde.simulation.course.Counts;
import dev.horde.simulation.engine.Engine;
import dev.horde.simulation.engine.Experiment;
import dev.horde.simulation.engine.Lazy;
import dev.horde.simulation.engine.Runner;
import dev.horde.simulation.engine.Solver;
import dev.horde.simulation.model.Model;
import java.util.Optional;

/** Flows as derivatives. */
public final class OdeEngine implements Engine {
    private static final int TYPICAL_STEPS = 100;

    @Override
    public String label() {
        return "ode";
    }

    @Override
    public boolean isRandom() {
        return false;
    }

    @Override
    public Solver prepare(Experiment experiment) {
        OdeSettings settings = OdeSettings.read(experiment.settings().section(label()), experiment.times());
        experiment.requireWellMixed(label());
        Model model = experiment.model();
        Evaluator starts = new Evaluator(
                model.compartments().stream().map(Model.Compartment::start).toList());
        double steps = settings.method().isAdaptive()
                ? TYPICAL_STEPS
                : experiment.times().span() / settings.step();
        double cost = steps
                        * (Walk.nodes(model.derivatives()).size()
                                + 4.0 * model.compartments().size())
                + 3.0 * experiment.cells();
        Lazy<OdeSystem> system = new Lazy<>(() -> new OdeSystem(experiment, settings));
        return new Solver() {
            @Override
            public void check(double[] parameters) {
                Counts.checkStarts(model, starts.evaluate(variable -> parameters[variable.index()]), Optional.empty());
            }

            @Override
            public double cost(double[] parameters) {
                return cost;
            }

            @Override
            public Runner newRunner() {
                return new OdeRunner(system.get());
            }
        };
    }
}
