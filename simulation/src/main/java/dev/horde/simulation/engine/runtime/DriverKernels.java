package dev.horde.simulation.engine.runtime;

import dev.horde.simulation.codegen.Kernel;
import dev.horde.simulation.codegen.KernelBuilder;
import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprRewriter;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.model.Model;
import dev.horde.simulation.model.NamedExpr;
import dev.horde.simulation.model.OutputSpec;
import dev.horde.simulation.model.TimeGrid;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;

/**
 * The kernels that a {@link MemberDriver} runs, shared by all threads. Create them last: no constant or time
 * discontinuity may be added to the {@link StateLayout} afterwards.
 */
public final class DriverKernels {
    final StateLayout stateLayout;

    /** For each element of the compartments, whether it is a whole number. */
    final boolean[] counts;

    final Kernel start;
    /** Computes the hoisted constants and the time of the next timed event. */
    final Kernel refreshConstants;

    final Kernel checkTriggers;
    final List<EventKernels> events;
    final Kernel updateTrackers;
    final Kernel computeOutputs;
    final SamplingKernels sampling;
    final LikelihoodKernels likelihood;

    /** The register from which {@link #computeMetrics} takes the log-likelihood. */
    final int logLikelihood;

    /** A register: the time up to which timed events have been triggered. */
    final Expr checkedUntil;

    final Kernel computeMetrics;
    final int[] metrics;

    /** The register that {@link #computeMetrics} sets to 1 if the member meets the sweep's {@code given}. */
    final int meetsCondition;

    final DiscontinuityFinder discontinuityFinder;
    final List<InputLoader.Target> inputs;

    /**
     * {@code integrals} are the registers of the integrals in the {@link OutputSpec}, in the same order. {@code
     * isCount} tells the compartments that hold whole numbers.
     */
    public DriverKernels(StateLayout stateLayout, List<Expr> integrals, IntPredicate isCount) {
        this.stateLayout = stateLayout;
        int[] firstElements = stateLayout.model().firstElements();
        counts = new boolean[firstElements[firstElements.length - 1]];
        for (int i = 0; i + 1 < firstElements.length; i++) {
            Arrays.fill(counts, firstElements[i], firstElements[i + 1], isCount.test(i));
        }
        RegisterLayout layout = stateLayout.layout();
        HoistedConstants constants = stateLayout.constants();
        ExprRewriter now = stateLayout.now();
        computeOutputs = stateLayout
                .computeOutputs(stateLayout.kernelBuilder(), stateLayout.state())
                .compile();
        sampling = new SamplingKernels(stateLayout);
        likelihood = new LikelihoodKernels(stateLayout);
        updateTrackers = stateLayout
                .trackers()
                .update(stateLayout.kernelBuilder(), List.of(now))
                .compile();
        List<Expr> metricRegisters = layout.registers(stateLayout.lowered().outputSpec().metrics().stream()
                .map(NamedExpr::domain)
                .toList());
        metrics = layout.offsetOf(metricRegisters);
        Expr conditionRegister = layout.register();
        meetsCondition = layout.offsetOf(conditionRegister);
        Expr likelihoodRegister = layout.register();
        logLikelihood = layout.offsetOf(likelihoodRegister);
        UnaryOperator<Expr> atEnd = atEnd(stateLayout, integrals, sampling, likelihoodRegister);
        OutputSpec outputSpec = stateLayout.lowered().outputSpec();
        computeMetrics = stateLayout
                .kernelBuilder()
                .set(
                        metricRegisters,
                        metrics(
                                outputSpec.metrics(),
                                stateLayout.experiment().outputSpec().functionals(),
                                atEnd))
                .set(conditionRegister, atEnd.apply(outputSpec.given()))
                .compile();

        checkedUntil = layout.register();
        List<EventTriggers.Trigger> triggers = stateLayout.triggers().all();
        checkTriggers = stateLayout
                .triggers()
                .check(
                        stateLayout.kernelBuilder(),
                        now,
                        checkedUntil,
                        stateLayout.experiment().times())
                .set(checkedUntil, stateLayout.experiment().times().plusRoundOff(stateLayout.time()))
                .compile();
        events = triggers.stream()
                .map(trigger -> EventKernels.of(trigger, stateLayout))
                .toList();
        TimeGrid times = stateLayout.experiment().times();
        KernelBuilder starting = stateLayout
                .kernelBuilder()
                .set(stateLayout.time(), Expr.of(times.start()))
                .set(checkedUntil, Expr.INFINITY.negated());
        List<Model.Compartment> compartments = stateLayout.model().compartments();
        for (int i = 0; i < stateLayout.state().size(); i++) {
            starting.set(
                    stateLayout.state().get(i),
                    i < compartments.size() ? now.apply(compartments.get(i).initialValue()) : Expr.ZERO);
        }
        stateLayout.trackers().reset(starting);
        stateLayout.triggers().reset(starting);
        sampling.reset(starting);
        start = starting.compile();

        KernelBuilder refreshing = stateLayout
                .kernelBuilder()
                .set(stateLayout.breakpoint(), stateLayout.triggers().nextTime(now, checkedUntil, times));
        constants
                .derivedParameters()
                .forEach(p -> refreshing.set(constants.register(p), now.apply(constants.definition(p))));
        refreshConstants = refreshing.compile();
        discontinuityFinder = new DiscontinuityFinder(stateLayout);
        inputs = InputLoader.Target.of(stateLayout);
    }

    /** Returns a function that evaluates an expression of trajectory functionals at the end of a run. */
    private static UnaryOperator<Expr> atEnd(
            StateLayout stateLayout, List<Expr> integrals, SamplingKernels sampling, Expr logLikelihood) {
        OutputSpec outputSpec = stateLayout.lowered().outputSpec();
        List<Expr> integrands = outputSpec.argumentsOf(OutputSpec.Type.INTEGRAL);
        ExprRewriter functionals = ExprRewriter.substituting(VariableKind.FUNCTIONAL, index -> {
            OutputSpec.TrajectoryFunctional functional =
                    outputSpec.functionals().get(index);
            return sampling.functional(index).orElseGet(() -> switch (functional.type()) {
                case FINAL -> functional.argument();
                case LOG_LIKELIHOOD -> logLikelihood;
                case INTEGRAL -> integrals.get(integrands.indexOf(functional.argument()));
                case PEAK, PEAK_TIME, FIRST_TIME -> stateLayout.trackers().register(functional);
            });
        });
        ExprRewriter now = stateLayout.now();
        return expr -> now.apply(functionals.apply(expr));
    }

    private static List<Expr> metrics(
            List<NamedExpr> metrics, List<OutputSpec.TrajectoryFunctional> functionals, UnaryOperator<Expr> atEnd) {
        return metrics.stream()
                .map(metric -> {
                    Expr value = atEnd.apply(metric.expr());
                    // A first time that never occurs compares as infinity. As a result it becomes NaN, a missing value
                    // that statistics leave out.
                    boolean usesFirstTime =
                            ExprTraversal.variables(VariableKind.FUNCTIONAL, List.of(metric.expr())).stream()
                                    .anyMatch(i -> functionals.get(i).type() == OutputSpec.Type.FIRST_TIME);
                    return usesFirstTime ? value.isFinite().select(value, Expr.of(Double.NaN)) : value;
                })
                .toList();
    }
}
