package dev.horde.simulation.engine.ode;

import dev.horde.simulation.codegen.Kernel;
import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.engine.Lazy;
import dev.horde.simulation.engine.denseoutput.EventDetector;
import dev.horde.simulation.engine.denseoutput.StepInterpolant;
import dev.horde.simulation.engine.runtime.DriverKernels;
import dev.horde.simulation.engine.runtime.HoistedConstants;
import dev.horde.simulation.engine.runtime.LoweredModel;
import dev.horde.simulation.engine.runtime.StateLayout;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.expression.Differentiator;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.Op;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.model.Event;
import dev.horde.simulation.model.OutputSpec;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** All the kernels of the {@code ode} engine for one experiment, shared by all threads. */
final class OdeKernels {
    final OdeRegisters rows;
    final DriverKernels driverKernels;

    /** The kernels of one step, to be run in order. */
    final List<Kernel> step;
    /** Recomputes the derivatives after a breakpoint. */
    final Kernel restart;

    final Kernel sample;
    final @Nullable EventDetector eventDetector;
    final Lazy<JacobianKernels> linearisation;
    final Lazy<List<Kernel>> stiffStep;

    OdeKernels(Experiment experiment, OdeSettings settings) {
        LoweredModel lowered = LoweredModel.wellMixed(experiment, settings.slack());
        List<Expr> integrands = lowered.outputSpec().argumentsOf(OutputSpec.Type.INTEGRAL);
        List<Expr> extras = Stream.concat(integrands.stream(), auxiliaryStates(lowered).stream())
                .toList();
        int compartments = lowered.model().compartments().size();
        int size = compartments + extras.size();
        StateLayout stateLayout = new StateLayout(
                experiment, lowered, experiment.uncertain().isEmpty() ? 1 : StateLayout.lanesFor(size), extras.size());
        HoistedConstants constants = stateLayout.constants();
        RegisterLayout layout = stateLayout.layout();
        List<Expr> derivatives = Stream.concat(lowered.model().derivatives().stream(), extras.stream())
                .map(constants::frozen)
                .toList();
        boolean adaptive = settings.method().isAdaptive();
        if (adaptive) {
            lowered.stopInPulsesAndKinks(constants);
        } else {
            lowered.stopInPulses(constants, settings.step());
        }
        rows = new OdeRegisters(
                stateLayout,
                settings,
                derivatives,
                layout.rows(size),
                StepInterpolant.in(layout, size),
                layout.rows(size),
                layout.row(),
                layout.row(),
                layout.wordRow(),
                layout.wordRow());

        restart = stateLayout
                .kernelBuilder()
                .set(rows.slope(), rows.derivativesAt(stateLayout.time(), stateLayout.state()))
                .set(rows.atol(), stateLayout.now().apply(settings.atolFor(lowered.model(), size)))
                .compile();
        sample = stateLayout
                .observe(stateLayout.kernelBuilder(), rows.last().at(stateLayout.nextOutput()))
                .compile();
        step = adaptive ? Tsitouras54Stepper.step(rows, sample) : List.of(FixedStepRungeKutta.step(rows));
        stiffStep = new Lazy<>(() -> List.of(VectorRodas4Stepper.step(rows)));
        // Comparisons that involve only the state are left to step size control. A breakpoint at each crossing would
        // stall a state that slides along the threshold.
        eventDetector = EventDetector.ifNeeded(
                stateLayout,
                rows.last(),
                StateLayout.comparisons(derivatives.subList(0, compartments)).stream()
                        .filter(c -> c.uses(VariableKind.TIME))
                        .toList());
        linearisation = new Lazy<>(() -> new JacobianKernels(rows));
        driverKernels = new DriverKernels(
                stateLayout,
                stateLayout.state().subList(compartments, compartments + integrands.size()),
                DriverKernels.StateType.REAL);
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
        Differentiator byTime = Differentiator.by(VariableKind.TIME, 0);
        return Stream.concat(
                        lowered.outputSpec().argumentsOf(OutputSpec.Type.PEAK, OutputSpec.Type.PEAK_TIME).stream(),
                        StateLayout.comparisons(conditions).stream()
                                .map(c -> c.arg(0).minus(c.arg(1))))
                .filter(watched -> byTime.of(watched).uses(VariableKind.TIME))
                .map(watched ->
                        watched.isFinite().choose(Expr.apply(Op.ATAN, watched).plus(2), Expr.ZERO))
                .toList();
    }
}
