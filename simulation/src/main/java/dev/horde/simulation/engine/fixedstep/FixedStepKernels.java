package dev.horde.simulation.engine.fixedstep;

import dev.horde.simulation.codegen.Kernel;
import dev.horde.simulation.codegen.KernelBuilder;
import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.engine.runtime.DriverKernels;
import dev.horde.simulation.engine.runtime.DurationTable;
import dev.horde.simulation.engine.runtime.LoweredModel;
import dev.horde.simulation.engine.runtime.StateLayout;
import dev.horde.simulation.engine.runtime.StepMetrics;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.experiment.ExperimentKeys;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.model.Flow;
import dev.horde.simulation.model.Model;
import dev.horde.simulation.model.OutputSpec;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;

/** All the kernels of a fixed-step engine for one experiment, shared by all threads. */
final class FixedStepKernels {
    /** The compartments and flows of a model whose registers still fit the first cache with 64 lanes. */
    private static final int MAX_SIZE_IN_ALL_LANES = 20;

    final StateLayout stateLayout;
    final double step;
    final StepClock clock;
    final DurationTable durations;
    final List<StepBuilder.StageFactory> stages;
    final int maxDraws;

    /** Updates the metrics after a step, and flags the lanes that need scalar handling. */
    final Kernel afterStep;

    /** Updates the metrics after a breakpoint. */
    final Kernel afterBreakpoint;

    final Expr needsScalarHandling;

    /** A register: whether the condition of an event has changed in the last step. */
    final Expr triggerChanged;

    /** Computes each flow's rate and noise, to find the one that is invalid. */
    final Kernel computeRates;

    final List<Expr> rates;
    final DriverKernels driverKernels;

    /**
     * {@code counts} are the model's compartments that hold whole numbers, and {@code method} adds the stages of a
     * step.
     */
    FixedStepKernels(
            Experiment experiment, LoweredModel lowered, double step, BitSet counts, Consumer<StepBuilder> method) {
        this.step = step;
        Model model = lowered.model();
        durations = new DurationTable(model, model.flows());
        // The lanes decide which stream each draw has, so they must not depend on what is reported.
        stateLayout = new StateLayout(
                experiment,
                lowered,
                durations.stays().isEmpty() ? lanesFor(experiment) : 1,
                lowered.outputSpec().argumentsOf(OutputSpec.Type.INTEGRAL).stream()
                        .map(integrand -> integrand.domain().asDense())
                        .toList());
        RegisterLayout layout = stateLayout.layout();
        clock = StepClock.allocate(layout);
        StepBuilder builder = new StepBuilder(stateLayout, clock);
        method.accept(builder);
        stages = builder.stages();
        maxDraws = durations.stays().isEmpty() ? builder.maxDraws() : Integer.MAX_VALUE;
        lowered.addFixedStepBreakpoints(stateLayout.constants(), step);

        needsScalarHandling = layout.longRegister();
        triggerChanged = layout.register();
        Expr elapsed = layout.register();
        Expr changed = stateLayout.triggers().anyChanged(stateLayout.now());
        KernelBuilder metrics = StepMetrics.update(stateLayout, elapsed);
        afterBreakpoint = metrics.replacing(elapsed, Expr.ZERO).compile();
        afterStep = metrics.replacing(elapsed, clock.length())
                .set(triggerChanged, changed)
                .setFlags(
                        needsScalarHandling,
                        stateLayout.flag(clock.steps()
                                .atMost(clock.taken())
                                .or(clock.nextKnot().atMost(stateLayout.time()))
                                .or(changed)))
                .compile();

        rates = layout.registers(model.flows().stream().map(Flow::domain).toList());
        computeRates = stateLayout
                .kernelBuilder()
                .set(
                        rates,
                        model.flows().stream()
                                .map(flow -> builder.atStart(
                                        flow.hasReactants(model::state).select(flow.rate(), Expr.ZERO)))
                                .toList())
                .compile();
        driverKernels = new DriverKernels(stateLayout, StepMetrics.integrals(stateLayout), counts::get);
    }

    /** Many particles fill more lanes than the members of a batch would, and share the cost of each call. */
    private static int lanesFor(Experiment experiment) {
        int size = experiment.model().compartments().size()
                + experiment.model().flows().size();
        boolean hasManyParticles = !experiment.get(ExperimentKeys.DATA).isEmpty()
                && experiment.get(ExperimentKeys.FILTER).particles() >= Long.SIZE;
        return hasManyParticles && size <= MAX_SIZE_IN_ALL_LANES ? Long.SIZE : StateLayout.lanesFor(size);
    }
}
