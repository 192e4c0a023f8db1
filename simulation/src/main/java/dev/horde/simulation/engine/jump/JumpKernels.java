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
    private static final double SAMPLING_BREAKPOINTS = 500 * (1 + Math.sqrt(5));

    final JumpRegisters jumpRegisters;
    final DriverKernels driverKernels;
    final int maxSteps;
    final NextEventSampler nextEventSampler;
    /** Draws the next jump. */
    final Kernel draw;
    /** Applies the pending jump. */
    final Kernel applyJump;
    /** Applies the pending jump and draws the next one, and flags the lanes that need scalar handling. */
    final Kernel advance;

    final Expr needsScalarHandling;
    /** Computes the rates at the time in {@code nextTime} and the state in {@code pending}. */
    final Kernel ratesAtPending;

    final List<Expr> rateRegisters;
    final @Nullable TauLeapKernels tauLeapKernels;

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
        jumpRegisters = new JumpRegisters(
                stateLayout,
                lowered.model().flows().stream()
                        .map(flow -> constants.frozen(hasReactants(flow).select(flow.rate(), Expr.ZERO)))
                        .toList(),
                integrands.stream().map(constants::frozen).toList(),
                layout.register(),
                layout.registers(size),
                layout.register(),
                layout.register());
        addBreakpoints(lowered);
        nextEventSampler = new NextEventSampler(jumpRegisters);
        KernelBuilder drawing = stateLayout.kernelBuilder();
        nextEventSampler.draw(drawing, stateLayout.time(), jumpRegisters.compartments());
        draw = drawing.compile();
        KernelBuilder jumpBuilder = stateLayout.kernelBuilder();
        jumpRegisters.applyPending(jumpBuilder, JumpRegisters.StepType.EXACT);
        applyJump = jumpBuilder.compile();

        needsScalarHandling = layout.longRegister();
        KernelBuilder advancing = stateLayout.kernelBuilder();
        Expr triggerChanged = jumpRegisters.applyPending(advancing, JumpRegisters.StepType.EXACT);
        Expr next = nextEventSampler.draw(advancing, jumpRegisters.nextTime(), jumpRegisters.pending());
        Expr canContinue = next.lessThan(stateLayout.nextOutput())
                .and(next.lessThan(stateLayout.breakpoint()))
                .and(jumpRegisters.steps().plus(1).lessThan(Expr.of(maxSteps)));
        advance = advancing
                .setFlags(
                        needsScalarHandling, stateLayout.flag(canContinue.not().or(triggerChanged)))
                .compile();

        rateRegisters = layout.registers(jumpRegisters.rates().size());
        ratesAtPending = stateLayout
                .kernelBuilder()
                .set(
                        rateRegisters,
                        stateLayout
                                .at(jumpRegisters.nextTime(), jumpRegisters.pending())
                                .apply(jumpRegisters.rates()))
                .compile();
        tauLeapKernels =
                epsilon.isPresent() ? new TauLeapKernels(jumpRegisters, rateRegisters, epsilon.getAsDouble()) : null;
        driverKernels = new DriverKernels(stateLayout, jumpRegisters.integrals(), DriverKernels.StateType.COUNT);
    }

    private static Expr hasReactants(Flow flow) {
        return flow.reactants().entrySet().stream()
                .map(reactant ->
                        Expr.of(reactant.getValue()).atMost(Expr.variable(VariableKind.STATE, reactant.getKey())))
                .reduce(Expr.ONE, Expr::and);
    }

    private void addBreakpoints(LoweredModel lowered) {
        StateLayout stateLayout = jumpRegisters.stateLayout();
        jumpRegisters.conditionsMixingTime().forEach(stateLayout.constants()::addBreakpoints);
        if (Stream.concat(
                        jumpRegisters.integrands().stream(),
                        stateLayout.trackers().peaks().stream().map(MetricTrackers.Peak::expr))
                .anyMatch(f -> f.uses(VariableKind.TIME))) {
            TimeGrid times = stateLayout.experiment().times();
            stateLayout
                    .constants()
                    .addBreakpoints(Expr.TIME
                            .minus(times.start())
                            .times(SAMPLING_BREAKPOINTS / times.span())
                            .floor());
            lowered.pulseBreakpoints().forEach(pulse -> stateLayout.constants().addBreakpoints(pulse.stepFunction()));
        }
    }
}
