package dev.horde.simulation.engine.jump;

import dev.horde.simulation.engine.Engine;
import dev.horde.simulation.engine.Lazy;
import dev.horde.simulation.engine.MemberRunner;
import dev.horde.simulation.engine.PreparedEngine;
import dev.horde.simulation.engine.filter.ParticleFilterEngine;
import dev.horde.simulation.engine.runtime.InitialValues;
import dev.horde.simulation.engine.runtime.IntegerStateChecks;
import dev.horde.simulation.engine.runtime.StageCountEngine;
import dev.horde.simulation.engine.runtime.Unsupported;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.expression.Evaluator;
import dev.horde.simulation.expression.PerCapitaRate;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.language.NumberReader;
import dev.horde.simulation.math.KahanSum;
import dev.horde.simulation.model.Duration;
import dev.horde.simulation.model.Flow;
import dev.horde.simulation.model.Model;
import dev.horde.simulation.model.TimeGrid;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.DoubleStream;

/**
 * The engines that simulate a model as a Markov jump process. {@code ssa} fires flows one at a time, and
 * {@code tau-leap} fires many in each leap.
 */
public enum JumpEngine implements Engine {
    SSA("ssa"),
    TAU_LEAP("tau-leap");

    private static final int DEFAULT_MAX_STEPS = 100_000_000;
    private static final double DEFAULT_EPSILON = 0.03;
    /** The approximate number of steps in a run with tau-leaping, however large its population. */
    static final double TYPICAL_LEAPS = 2000;
    /** With more flows than this, computing every rate after every jump costs more than a dependency graph does. */
    private static final int MAX_FLOWS_IN_LANES = 150;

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
    public PreparedEngine prepare(Experiment experiment, MappingNode settings) {
        settings.requireKnownKeys(label, this == SSA ? List.of("max_steps") : List.of("epsilon", "max_steps"));
        int maxSteps = settings.find("max_steps")
                .map(n -> NumberReader.count(n, "steps", Integer.MAX_VALUE))
                .orElse(DEFAULT_MAX_STEPS);
        double epsilon = settings.find("epsilon")
                .map(n -> NumberReader.satisfying(n, "epsilon", "above 0 and at most 0.3", v -> v > 0 && v <= 0.3))
                .orElse(DEFAULT_EPSILON);
        Model model = experiment.model();
        experiment.requireWellMixed(label);
        Unsupported.noise(model, label);
        IntegerStateChecks.requireIntegerFlows(model, label);
        Unsupported.delays(experiment, label);
        if (this == SSA) {
            return prepare(experiment, maxSteps, OptionalDouble.empty());
        }
        Unsupported.durationsExcept(model, label, EnumSet.of(Duration.Kind.ERLANG));
        Unsupported.chainsWithEvents(model, label);
        Unsupported.chainsWithExits(
                model,
                label,
                flow -> flow.reactantTerms().stream()
                        .anyMatch(term -> term.count() > 1
                                || PerCapitaRate.cancelled(flow.rate(), term.gather(model.state(term.compartment())))
                                        .isEmpty()),
                "another flow from its compartment is not proportional to each of its reactants");
        return StageCountEngine.of(
                experiment, label, withStages -> prepare(withStages, maxSteps, OptionalDouble.of(epsilon)));
    }

    /** {@code leaps} has the epsilon of tau-leaping, and is empty for exact simulation. */
    private PreparedEngine prepare(Experiment experiment, int maxSteps, OptionalDouble leaps) {
        Model model = experiment.model();
        InitialValues initialValues = new InitialValues(model);
        boolean schedulesExits =
                this == SSA && !model.compartmentsWithDuration().isEmpty();
        if (model.keepsArrays() || model.flows().size() > MAX_FLOWS_IN_LANES || schedulesExits) {
            return ParticleFilterEngine.around(experiment, new GraphJumpEngine(experiment, label, maxSteps, leaps));
        }
        Evaluator rates = new Evaluator(model.flows().stream().map(Flow::rate).toList());
        Lazy<JumpKernels> kernels = new Lazy<>(() -> new JumpKernels(experiment, maxSteps, leaps));
        return ParticleFilterEngine.around(experiment, new PreparedEngine() {
            @Override
            public void check(double[] parameters) {
                IntegerStateChecks.checkInitialValues(model, initialValues.at(parameters), Optional.of(label));
            }

            @Override
            public double cost(double[] parameters) {
                TimeGrid times = experiment.times();
                double[] state = initialValues.at(parameters);
                double[] atStart = rates.evaluate(x -> x.is(VariableKind.STATE)
                        ? state[x.index()]
                        : x.is(VariableKind.TIME)
                                ? times.start() + times.span() / 2
                                : x.is(VariableKind.INPUT) ? 1 : parameters[x.index()]);
                double events = 100
                        + Math.max(
                                KahanSum.of(state) * 2,
                                KahanSum.of(DoubleStream.of(atStart).filter(Double::isFinite)) * times.span());
                double steps = JumpEngine.this == SSA ? events : 20 * Math.min(events, TYPICAL_LEAPS);
                return steps * (3 + rates.size() / 6.0) + 5.0 * experiment.memberValueCount();
            }

            @Override
            public MemberRunner newRunner() {
                JumpKernels shared = kernels.get();
                return shared.tauLeapKernels == null
                        ? new GillespieDirectRunner(shared)
                        : new TauLeapingRunner(shared, shared.tauLeapKernels);
            }
        });
    }
}
