package dev.horde.simulation.engine.jump;

import dev.horde.simulation.codegen.Kernel;
import dev.horde.simulation.codegen.KernelBuilder;
import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.engine.runtime.DriverKernels;
import dev.horde.simulation.engine.runtime.StateLayout;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.expression.Expr;
import java.util.List;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** All the kernels of a jump engine for one experiment, shared by all threads. */
final class JumpKernels {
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
        jumpRegisters = JumpRegisters.allocate(
                experiment, epsilon.isPresent(), size -> epsilon.isPresent() ? 1 : StateLayout.lanesFor(size));
        StateLayout stateLayout = jumpRegisters.stateLayout();
        RegisterLayout layout = stateLayout.layout();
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
        driverKernels = new DriverKernels(stateLayout, jumpRegisters.integrals(), compartment -> true);
    }
}
