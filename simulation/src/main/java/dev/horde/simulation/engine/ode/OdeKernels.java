package dev.horde.simulation.engine.ode;

import dev.horde.simulation.codegen.Kernel;
import dev.horde.simulation.codegen.RegisterFile;
import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.engine.Lazy;
import dev.horde.simulation.engine.denseoutput.EventDetector;
import dev.horde.simulation.engine.denseoutput.StepInterpolant;
import dev.horde.simulation.engine.runtime.DriverKernels;
import dev.horde.simulation.engine.runtime.HoistedConstants;
import dev.horde.simulation.engine.runtime.LoweredModel;
import dev.horde.simulation.engine.runtime.StateLayout;
import dev.horde.simulation.engine.trough.RegrowingGroup;
import dev.horde.simulation.engine.trough.RegrowthAnalysis;
import dev.horde.simulation.engine.trough.TroughScaling;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.expression.Differentiator;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.Op;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.model.Event;
import dev.horde.simulation.model.OutputSpec;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** All the kernels of the {@code ode} engine for one experiment, shared by all threads. */
final class OdeKernels {
    final OdeRegisters odeRegisters;
    final DriverKernels driverKernels;

    /** The kernels of one step, to be run in order. */
    final List<Kernel> step;

    private final Kernel restart;

    final Kernel interpolateOutputs;

    /** Runs the {@link StateMonitor} after a step whose own kernel does not. */
    final Kernel monitorStep;

    final TroughScaling scaling;
    final @Nullable DelayKernels delays;
    final @Nullable EventDetector eventDetector;
    /**
     * For a model whose families are arrays, the registers of the tolerances outside a trough. Otherwise it is empty.
     */
    final List<Expr> plainAtol;

    private final @Nullable ArrayRungeKutta arrayStep;
    private final Lazy<JacobianKernels> jacobianKernels;
    private final Lazy<SparseIterationMatrix.Structure> sparseStructure;
    final Lazy<List<Kernel>> stiffStep;

    OdeKernels(Experiment experiment, OdeSettings settings) {
        boolean adaptive = settings.method().isAdaptive();
        LoweredModel unscaled = LoweredModel.wellMixed(experiment, settings.negativeTolerance());
        List<RegrowingGroup> groups = RegrowthAnalysis.groups(unscaled, new BitSet());
        // A history would have to be scaled with its group.
        scaling = adaptive && unscaled.delays().isEmpty()
                ? TroughScaling.forAdaptiveSteps(unscaled, groups)
                : TroughScaling.forFixedSteps(unscaled, groups);
        LoweredModel lowered = scaling.lowered();
        List<Expr> integrands = lowered.outputSpec().argumentsOf(OutputSpec.Type.INTEGRAL);
        List<Expr> extras = Stream.concat(integrands.stream(), auxiliaryStates(lowered).stream())
                .toList();
        int compartments = lowered.model().compartments().size();
        int size = compartments + extras.size();
        StateLayout stateLayout = new StateLayout(
                experiment,
                lowered,
                experiment.hasDraws() && lowered.delays().isEmpty() ? StateLayout.lanesFor(size) : 1,
                extras.stream().map(extra -> extra.domain().asDense()).toList());
        boolean arrays = lowered.model().keepsArrays();
        List<Expr> state = stateLayout.state();
        HoistedConstants constants = stateLayout.constants();
        RegisterLayout layout = stateLayout.layout();
        scaling.allocate(constants);
        List<Expr> derivatives =
                scaling.derivatives(Stream.concat(lowered.model().derivatives().stream(), extras.stream())
                        .map(constants::frozen)
                        .toList());
        if (adaptive) {
            lowered.addAdaptiveBreakpoints(constants);
        } else {
            lowered.addFixedStepBreakpoints(constants, settings.step());
        }
        odeRegisters = new OdeRegisters(
                stateLayout,
                settings,
                new StateMonitor(stateLayout, settings, groups),
                derivatives,
                layout.registersFor(state),
                StepInterpolant.allocate(layout, state),
                layout.registersFor(state),
                layout.register(),
                layout.register(),
                layout.longRegister(),
                layout.longRegister());

        plainAtol = arrays ? layout.registersFor(state) : List.of();
        restart = odeRegisters
                .monitor()
                .restart(
                        odeRegisters,
                        arrays
                                ? stateLayout.kernelBuilder()
                                : stateLayout
                                        .kernelBuilder()
                                        .set(
                                                odeRegisters.currentDerivatives(),
                                                odeRegisters.derivativesAt(stateLayout.time(), state)),
                        arrays ? plainAtol : stateLayout.now().apply(settings.atolFor(lowered.model(), size)))
                .compile();
        monitorStep = odeRegisters
                .monitor()
                .afterStep(odeRegisters, stateLayout.kernelBuilder())
                .compile();
        interpolateOutputs = stateLayout
                .computeOutputs(
                        stateLayout.kernelBuilder(), odeRegisters.lastStep().at(stateLayout.nextOutput()))
                .compile();
        stiffStep = new Lazy<>(() -> List.of(VectorRodas4Stepper.step(odeRegisters)));
        delays = lowered.delays().isEmpty() ? null : new DelayKernels(stateLayout, odeRegisters.lastStep());
        // Comparisons that involve only the state are left to step size control. A breakpoint at each crossing would
        // stall a state that slides along the threshold.
        eventDetector = EventDetector.ifNeeded(
                stateLayout,
                odeRegisters.lastStep(),
                Stream.concat(
                                StateLayout.comparisons(derivatives.subList(0, compartments)).stream()
                                        .filter(c -> c.uses(VariableKind.TIME)),
                                delays == null ? Stream.empty() : delays.watchedWithState.stream())
                        .toList());
        arrayStep = arrays
                ? new ArrayRungeKutta(
                        odeRegisters, monitorStep, interpolateOutputs, eventDetector != null || delays != null)
                : null;
        step = arrayStep != null
                ? List.of(arrayStep)
                : adaptive
                        ? Tsitouras54Stepper.step(
                                odeRegisters,
                                odeRegisters.monitor().isEmpty()
                                        ? List.of(interpolateOutputs)
                                        : List.of(monitorStep, interpolateOutputs))
                        : List.of(FixedStepRungeKutta.step(odeRegisters));
        sparseStructure = new Lazy<>(() -> new SparseIterationMatrix.Structure(odeRegisters));
        jacobianKernels = new Lazy<>(() -> new JacobianKernels(odeRegisters));
        driverKernels = new DriverKernels(
                stateLayout,
                stateLayout.state().subList(compartments, compartments + integrands.size()),
                compartment -> false);
    }

    /** Recomputes a lane's derivatives and tolerances after a breakpoint. */
    void restart(RegisterFile registers, int lane) {
        if (arrayStep != null) {
            arrayStep.stages.restart(registers);
        }
        restart.runLane(registers, lane);
    }

    /** Whether stiff members take the step in {@link #stiffStep}. Otherwise they are stepped one at a time. */
    boolean isStiffStepInLanes() {
        return arrayStep == null && odeRegisters.size() <= VectorRodas4Stepper.MAX_STATES;
    }

    OdeFunction newFunction(RegisterFile registers) {
        return arrayStep != null ? arrayStep.stages.asFunction(registers) : jacobianKernels.get().new Workspace();
    }

    IterationMatrix newIterationMatrix() {
        return arrayStep == null && odeRegisters.size() <= DenseIterationMatrix.MAX_STATES
                ? new DenseIterationMatrix(jacobianKernels.get())
                : new SparseIterationMatrix(sparseStructure.get());
    }

    /**
     * Returns extra states that exist only for step size control, which sees nothing except the state. If a peak's
     * expression or a condition is also a nonlinear function of time itself, such as sin(t), it is integrated too, so
     * that the steps resolve it.
     */
    private static List<Expr> auxiliaryStates(LoweredModel lowered) {
        List<Expr> conditions = Stream.concat(
                        lowered.model().events().stream().map(Event::condition),
                        lowered.outputSpec().argumentsOf(OutputSpec.Type.FIRST_TIME).stream())
                .toList();
        Differentiator byTime = Differentiator.withRespectTo(VariableKind.TIME, 0);
        return Stream.concat(
                        lowered.outputSpec().argumentsOf(OutputSpec.Type.PEAK, OutputSpec.Type.PEAK_TIME).stream(),
                        StateLayout.comparisons(conditions).stream()
                                .map(c -> c.arg(0).minus(c.arg(1))))
                .filter(watched -> byTime.of(watched).uses(VariableKind.TIME))
                .map(watched ->
                        watched.isFinite().select(Expr.apply(Op.ATAN, watched).plus(2), Expr.ZERO))
                .toList();
    }
}
