package dev.horde.simulation.engine.fixedstep;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.engine.Engine;
import dev.horde.simulation.engine.Lazy;
import dev.horde.simulation.engine.MemberRunner;
import dev.horde.simulation.engine.PreparedEngine;
import dev.horde.simulation.engine.filter.ParticleFilterEngine;
import dev.horde.simulation.engine.runtime.ArraySizes;
import dev.horde.simulation.engine.runtime.InitialValues;
import dev.horde.simulation.engine.runtime.IntegerStateChecks;
import dev.horde.simulation.engine.runtime.LoweredModel;
import dev.horde.simulation.engine.runtime.StageCountEngine;
import dev.horde.simulation.engine.runtime.Unsupported;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.language.IndexedName;
import dev.horde.simulation.language.NumberReader;
import dev.horde.simulation.math.KahanSum;
import dev.horde.simulation.model.Duration;
import dev.horde.simulation.model.Model;
import dev.horde.simulation.model.TimeGrid;
import java.util.BitSet;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/**
 * The engines that take random steps of a fixed length. {@code binomial} moves whole numbers, and {@code sde} real
 * ones.
 */
public enum FixedStepEngine implements Engine {
    BINOMIAL,
    SDE;

    private static final int MAX_STEPS = 1_000_000_000;
    private static final double NANOS_PER_DRAW = 6;

    @Override
    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }

    @Override
    public boolean isRandom() {
        return true;
    }

    @Override
    public List<String> notes(Model model) {
        return model.flows().stream()
                .filter(flow -> this == SDE
                        && !flow.noise().is(0)
                        && !flow.productTerms().isEmpty())
                .limit(1)
                .map(
                        flow -> "in sde, the Gaussian noise on '" + IndexedName.familyOf(flow.name())
                                + "' can run it backwards, but only as far as its products last, so the flow is too large while they are few beside that noise; the gamma noise of binomial has no such bias")
                .toList();
    }

    @Override
    public PreparedEngine prepare(Experiment experiment, MappingNode settings) {
        settings.requireKnownKeys(label(), this == SDE ? List.of("step", "demographic") : List.of("step"));
        double step = readStep(settings, experiment.times());
        boolean demographic = settings.find("demographic")
                .map(node -> node.scalar("true or false").asBoolean())
                .orElse(true);
        experiment.requireWellMixed(label());
        Unsupported.delays(experiment, label());
        if (this == BINOMIAL) {
            return prepare(experiment, step, demographic);
        }
        Unsupported.durationsExcept(experiment.model(), label(), EnumSet.of(Duration.Kind.ERLANG));
        Unsupported.chainsWithExits(
                experiment.model(),
                label(),
                flow -> !flow.noise().is(0),
                "another flow from its compartment has noise");
        return StageCountEngine.of(experiment, label(), withStages -> prepare(withStages, step, demographic));
    }

    private PreparedEngine prepare(Experiment experiment, double step, boolean demographic) {
        Model model = experiment.model();
        BitSet counts = this == BINOMIAL ? BinomialStep.check(model) : new BitSet();
        double draws = KahanSum.of(
                model.flows().stream().mapToDouble(flow -> flow.domain().size()));
        double cost =
                (experiment.times().span() / step + experiment.times().outputs().size())
                                * (0.2 * ArraySizes.check(experiment) + NANOS_PER_DRAW * (draws + 1))
                        + 5.0 * experiment.memberValueCount();
        InitialValues initialValues = new InitialValues(model);
        Lazy<FixedStepKernels> kernels = new Lazy<>(() -> new FixedStepKernels(
                experiment,
                this == BINOMIAL ? LoweredModel.asCounts(experiment) : LoweredModel.wellMixed(experiment, 0),
                step,
                counts,
                this == BINOMIAL ? BinomialStep::add : builder -> EulerMaruyamaStep.add(builder, demographic)));
        return ParticleFilterEngine.around(experiment, new PreparedEngine() {
            @Override
            public void check(double[] parameters) {
                IntegerStateChecks.checkInitialValues(
                        model, initialValues.at(parameters), Optional.of(label()), counts::get);
                Unsupported.durationsBetweenSteps(model, parameters, label(), step);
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
                return new FixedStepRunner(kernels.get());
            }
        });
    }

    private double readStep(MappingNode settings, TimeGrid times) {
        Node given = settings.find("step")
                .orElseThrow(() -> new InvalidInputException(
                        ErrorCode.MISSING_KEY,
                        settings.span(),
                        label() + " needs a 'step', on which its results depend",
                        "add one that is short beside the fastest flow, as in '" + label() + ": {step: 0.1}'"));
        double step = NumberReader.positive(given, "the step");
        InvalidInputException.throwIfAbove(
                Math.ceil(times.span() / step), MAX_STEPS, "steps", given.span(), "take longer steps");
        return step;
    }
}
