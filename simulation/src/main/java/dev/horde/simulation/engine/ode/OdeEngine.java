package dev.horde.simulation.engine.ode;

import dev.horde.simulation.engine.Engine;
import dev.horde.simulation.engine.Lazy;
import dev.horde.simulation.engine.MemberRunner;
import dev.horde.simulation.engine.PreparedEngine;
import dev.horde.simulation.engine.runtime.ArraySizes;
import dev.horde.simulation.engine.runtime.InitialValues;
import dev.horde.simulation.engine.runtime.IntegerStateChecks;
import dev.horde.simulation.engine.runtime.StageCountEngine;
import dev.horde.simulation.engine.runtime.Unsupported;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.model.Duration;
import dev.horde.simulation.model.Model;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;

/** The {@code ode} engine, which solves a model as a system of ordinary differential equations. */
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
    public List<String> notes(Model model) {
        return Unsupported.ignoredNoise(model, label());
    }

    @Override
    public PreparedEngine prepare(Experiment experiment, MappingNode section) {
        Unsupported.durationsExcept(experiment.model(), label(), EnumSet.of(Duration.Kind.FIXED, Duration.Kind.ERLANG));
        boolean hasDelays = experiment.firstUseOf(VariableKind.PAST).isPresent()
                || experiment.model().flows().stream().anyMatch(flow -> flow.hasDuration(Duration.Kind.FIXED));
        OdeSettings settings = OdeSettings.read(section, experiment.times(), hasDelays);
        return StageCountEngine.of(experiment, label(), withStages -> prepare(withStages, settings));
    }

    private PreparedEngine prepare(Experiment experiment, OdeSettings settings) {
        experiment.requireWellMixed(label());
        Model model = experiment.model();
        InitialValues initialValues = new InitialValues(model);
        double steps = settings.method().isAdaptive()
                ? TYPICAL_STEPS
                : experiment.times().span() / settings.step();
        double cost = steps * (ArraySizes.check(experiment) + 4.0 * model.compartmentCount())
                + 3.0 * experiment.memberValueCount();
        Lazy<OdeKernels> kernels = new Lazy<>(() -> new OdeKernels(experiment, settings));
        return new PreparedEngine() {
            @Override
            public void check(double[] parameters) {
                IntegerStateChecks.checkInitialValues(model, initialValues.at(parameters), Optional.empty());
            }

            @Override
            public double checkCost() {
                return initialValues.relativeCost();
            }

            @Override
            public double cost(double[] parameters) {
                return cost;
            }

            @Override
            public MemberRunner newRunner() {
                return new OdeRunner(kernels.get());
            }
        };
    }
}
