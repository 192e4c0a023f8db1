package dev.horde.simulation.engine.jump;

import dev.horde.simulation.codegen.Kernel;
import dev.horde.simulation.codegen.KernelBuilder;
import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.engine.runtime.DriverKernels;
import dev.horde.simulation.engine.runtime.HoistedConstants;
import dev.horde.simulation.engine.runtime.LoweredModel;
import dev.horde.simulation.engine.runtime.MetricTrackers;
import dev.horde.simulation.engine.runtime.StateLayout;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.model.Flow;
import dev.horde.simulation.model.OutputSpec;
import dev.horde.simulation.model.TimeGrid;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** All the kernels of a jump engine for one experiment, shared by all threads. */
final class JumpKernels {
    /**
     * The number of breakpoints over the whole run, if a peak or an integrand varies with time between jumps. The
     * golden ratio keeps them out of phase with any daily or weekly cycle.
     */
    private static final double LOOKS = 500 * (1 + Math.sqrt(5));

    final JumpRegisters rows;
    final DriverKernels driverKernels;
    final int maxSteps;
    final NextEventSampler nextEvent;
    /** Draws the next jump. */
    final Kernel draw;
    /** Applies the pending jump. */
    final Kernel move;
    /** Applies the pending jump and draws the next one, and flags the lanes that need scalar handling. */
    final Kernel advance;

    final Expr needsScalarHandling;
    /** Computes the rates at the time in {@code nextTime} and the state in {@code pending}. */
    final Kernel ratesAtPending;

    final List<Expr> rateRows;
    final @Nullable TauLeapKernels leaps;

    /** {@code epsilon} is present for tau-leaping, and empty for exact simulation. */
    JumpKernels(Experiment experiment, int maxSteps, OptionalDouble epsilon) {
        this.maxSteps = maxSteps;
        LoweredModel lowered = LoweredModel.wellMixed(experiment, 0);
        List<Expr> integrands = lowered.outputSpec().argumentsOf(OutputSpec.Type.INTEGRAL);
        int size = lowered.model().compartments().size();
        StateLayout stateLayout = new StateLayout(
                experiment, lowered, epsilon.isPresent() ? 1 : StateLayout.lanesFor(size), integrands.size());
        RegisterLayout layout = stateLayout.layout();
        HoistedConstants constants = stateLayout.constants();
        rows = new JumpRegisters(
                stateLayout,
                lowered.model().flows().stream()
                        .map(flow -> constants.frozen(available(flow).choose(flow.rate(), Expr.ZERO)))
                        .toList(),
                integrands.stream().map(constants::frozen).toList(),
                layout.row(),
                layout.rows(size),
                layout.row(),
                layout.row());
        addStops(lowered);
        nextEvent = new NextEventSampler(rows);
        KernelBuilder drawing = stateLayout.kernelBuilder();
        nextEvent.draw(drawing, stateLayout.time(), rows.compartments());
        draw = drawing.compile();
        KernelBuilder moving = stateLayout.kernelBuilder();
        rows.move(moving, JumpRegisters.StepType.EXACT);
        move = moving.compile();

        needsScalarHandling = layout.wordRow();
        KernelBuilder advancing = stateLayout.kernelBuilder();
        Expr triggerChanged = rows.move(advancing, JumpRegisters.StepType.EXACT);
        Expr next = nextEvent.draw(advancing, rows.next(), rows.pending());
        Expr clear = next.below(stateLayout.nextOutput())
                .and(next.below(stateLayout.stop()))
                .and(rows.steps().plus(1).below(Expr.of(maxSteps)));
        advance = advancing
                .raise(needsScalarHandling, stateLayout.flag(clear.not().or(triggerChanged)))
                .compile();

        rateRows = layout.rows(rows.rates().size());
        ratesAtPending = stateLayout
                .kernelBuilder()
                .set(rateRows, stateLayout.at(rows.next(), rows.pending()).apply(rows.rates()))
                .compile();
        leaps = epsilon.isPresent() ? new TauLeapKernels(rows, rateRows, epsilon.getAsDouble()) : null;
        driverKernels = new DriverKernels(stateLayout, rows.integrals(), DriverKernels.StateType.COUNT);
    }

    private static Expr available(Flow flow) {
        return flow.takes().entrySet().stream()
                .map(take -> Expr.of(take.getValue()).atMost(Expr.variable(VariableKind.STATE, take.getKey())))
                .reduce(Expr.ONE, Expr::and);
    }

    private void addStops(LoweredModel lowered) {
        StateLayout stateLayout = rows.stateLayout();
        rows.conditionsMixingTime().forEach(stateLayout.constants()::stopAt);
        if (Stream.concat(
                        rows.integrands().stream(),
                        stateLayout.trackers().peaks().stream().map(MetricTrackers.Peak::of))
                .anyMatch(f -> f.uses(VariableKind.TIME))) {
            TimeGrid times = stateLayout.experiment().times();
            stateLayout
                    .constants()
                    .stopAt(Expr.TIME
                            .minus(times.start())
                            .times(LOOKS / times.span())
                            .floor());
            lowered.pulseBreakpoints().forEach(stairs -> stateLayout.constants().stopAt(stairs.steps()));
        }
    }
}
