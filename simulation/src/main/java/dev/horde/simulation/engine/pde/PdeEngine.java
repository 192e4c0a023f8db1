package dev.horde.simulation.engine.pde;

import dev.horde.simulation.engine.Engine;
import dev.horde.simulation.engine.Lazy;
import dev.horde.simulation.engine.MemberRunner;
import dev.horde.simulation.engine.PreparedEngine;
import dev.horde.simulation.engine.runtime.Unsupported;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.model.Model;
import java.util.List;

/**
 * The engine that solves a model as a system of reaction-diffusion equations. In a rate, a compartment stands for the
 * count that the whole area would hold at the local density. Totals are therefore means over the area.
 */
public final class PdeEngine implements Engine {
    private static final int TYPICAL_EVALUATIONS = 2500;

    @Override
    public String label() {
        return "pde";
    }

    @Override
    public boolean isRandom() {
        return false;
    }

    @Override
    public boolean isSpatial() {
        return true;
    }

    @Override
    public List<String> notes(Model model) {
        return Unsupported.ignoredNoise(model, label());
    }

    @Override
    public PreparedEngine prepare(Experiment experiment, MappingNode section) {
        Unsupported.delays(experiment, label());
        Unsupported.durations(experiment.model(), label());
        PdeSettings settings = PdeSettings.read(section, experiment);
        double values = (double) settings.mesh().count()
                * experiment.model().compartments().size();
        Lazy<PdeKernels> kernels = new Lazy<>(() -> new PdeKernels(experiment, settings));
        Lazy<PdeRunner> checker = new Lazy<>(() -> new PdeRunner(kernels.get()));
        return new PreparedEngine() {
            @Override
            public synchronized void check(double[] parameters) {
                checker.get().check(parameters);
            }

            @Override
            public double checkCost() {
                return 20 + values / 20;
            }

            @Override
            public double cost(double[] parameters) {
                return (values + 100)
                                * (settings.euler()
                                        ? 0.4 * experiment.times().span() / settings.step()
                                        : TYPICAL_EVALUATIONS)
                        + 5.0 * experiment.memberValueCount();
            }

            @Override
            public MemberRunner newRunner() {
                return new PdeRunner(kernels.get());
            }
        };
    }
}
