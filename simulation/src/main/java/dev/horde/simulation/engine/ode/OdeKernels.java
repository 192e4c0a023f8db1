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
    final DriverKernels script;

    /** To run in turn. */
    final List<Kernel> step;
    /** Works out the slope afresh, after a stop. */
    final Kernel restart;

    final Kernel sample;
    final @Nullable EventDetector lookout;
    final Lazy<JacobianKernels> linearisation;
    final Lazy<List<Kernel>> stiffStep;

    OdeKernels(Experiment experiment, OdeSettings settings) {
        LoweredModel reduced = LoweredModel.wellMixed(experiment, settings.slack());
        List<Expr> integrands = reduced.readout().followed(OutputSpec.Type.INTEGRAL);
        List<Expr> extras =
                Stream.concat(integrands.stream(), pacers(reduced).stream()).toList();
        int compartments = reduced.model().compartments().size();
        int size = compartments + extras.size();
        StateLayout plan = new StateLayout(
                experiment, reduced, experiment.uncertain().isEmpty() ? 1 : StateLayout.lanesFor(size), extras.size());
        HoistedConstants constants = plan.constants();
        RegisterLayout layout = plan.layout();
        List<Expr> derivatives = Stream.concat(reduced.model().derivatives().stream(), extras.stream())
                .map(constants::frozen)
                .toList();
        boolean adaptive = settings.method().isAdaptive();
        if (adaptive) {
            reduced.stopInPulsesAndKinks(constants);
        } else {
            reduced.stopInPulses(constants, settings.step());
        }
        rows = new OdeRegisters(
                plan,
                settings,
                derivatives,
                layout.rows(size),
                StepInterpolant.in(layout, size),
                layout.rows(size),
                layout.row(),
                layout.row(),
                layout.wordRow(),
                layout.wordRow());

        restart = plan.program()
                .set(rows.slope(), rows.derivativesAt(plan.time(), plan.state()))
                .set(rows.atol(), plan.now().apply(settings.atolFor(reduced.model(), size)))
                .compile();
        sample = plan.observe(plan.program(), rows.last().at(plan.nextOutput())).compile();
        step = adaptive ? Tsitouras54Stepper.step(rows, sample) : List.of(FixedStepRungeKutta.step(rows));
        stiffStep = new Lazy<>(() -> List.of(VectorRodas4Stepper.step(rows)));
        // Comparisons of the state alone are left to step control: stopping at each would stall a state that slides
        // along one.
        lookout = EventDetector.ifNeeded(
                plan,
                rows.last(),
                StateLayout.comparisons(derivatives.subList(0, compartments)).stream()
                        .filter(c -> c.uses(VariableKind.TIME))
                        .toList());
        linearisation = new Lazy<>(() -> new JacobianKernels(rows));
        script = new DriverKernels(plan, plan.state().subList(compartments, compartments + integrands.size()), false);
    }

    /**
     * Steps are sized for the state. Where a peak or a condition also curves with time by itself, as with sin(t), that part
     * is integrated too, only so that steps resolve it.
     */
    private static List<Expr> pacers(LoweredModel reduced) {
        List<Expr> conditions = Stream.concat(
                        reduced.model().events().stream().map(Event::condition),
                        reduced.readout().followed(OutputSpec.Type.FIRST_TIME).stream())
                .toList();
        Differentiator byTime = Differentiator.by(VariableKind.TIME, 0);
        return Stream.concat(
                        reduced.readout().followed(OutputSpec.Type.PEAK, OutputSpec.Type.PEAK_TIME).stream(),
                        StateLayout.comparisons(conditions).stream()
                                .map(c -> c.arg(0).minus(c.arg(1))))
                .filter(watched -> byTime.of(watched).uses(VariableKind.TIME))
                .map(watched ->
                        watched.isFinite().choose(Expr.apply(Op.ATAN, watched).plus(2), Expr.ZERO))
                .toList();
    }
}
