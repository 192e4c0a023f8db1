package dev.horde.simulation.engine.ode;

import dev.horde.simulation.codegen.KernelBuilder;
import dev.horde.simulation.engine.MemberWarning;
import dev.horde.simulation.engine.runtime.MemberDriver;
import dev.horde.simulation.engine.runtime.StateLayout;
import dev.horde.simulation.engine.trough.RegrowingGroup;
import dev.horde.simulation.engine.trough.TroughTracker;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprRewriter;
import java.util.Arrays;
import java.util.List;

/**
 * Warns when one element of a family falls out of the range of floating-point numbers. All elements of a {@link
 * RegrowingGroup} share one scaling, which cannot save an element that is that far below the others.
 */
final class UnderflowCheck {
    /** An element must have been above this, since one that is still filling from 0 has lost nothing. */
    private static final double FILLED_ABOVE = 1e-150;

    private static final int FILLED = 1;
    private static final int UNDERFLOWED = 2;

    private final StateLayout stateLayout;
    private final List<Integer> families;

    /** For each element of those families: 0 at first, then FILLED, and then UNDERFLOWED. */
    private final List<Expr> phases;

    UnderflowCheck(StateLayout stateLayout, List<RegrowingGroup> groups) {
        this.stateLayout = stateLayout;
        families = groups.stream()
                .flatMap(group -> group.chains().stream())
                .map(chain -> chain.get(0))
                .filter(i -> !stateLayout.state().get(i).domain().isScalar())
                .toList();
        phases = stateLayout
                .layout()
                .registersFor(families.stream().map(stateLayout.state()::get).toList());
    }

    /** Adds the assignments that follow a step. {@code after} gives the values at its end. */
    void afterStep(KernelBuilder builder, ExprRewriter after) {
        for (int f = 0; f < families.size(); f++) {
            Expr size = after.apply(stateLayout.state().get(families.get(f))).abs();
            Expr phase = phases.get(f);
            Expr underflows = phase.and(size).and(size.lessThan(Expr.of(TroughTracker.MIN_ACCURATE_SIZE)));
            Expr filled = Expr.of(FILLED_ABOVE).lessThan(size).select(Expr.of(FILLED), Expr.ZERO);
            builder.set(phase, underflows.select(Expr.of(UNDERFLOWED), phase.max(filled)));
        }
    }

    /** Begins a member. A model with arrays has one lane. */
    void start(double[] registers) {
        for (Expr phase : phases) {
            int first = stateLayout.layout().offsetOf(phase);
            Arrays.fill(registers, first, first + phase.domain().length(), 0);
        }
    }

    void check(MemberDriver driver) {
        double[] registers = driver.registers().reals;
        for (int f = 0; f < families.size(); f++) {
            int first = stateLayout.layout().offsetOf(phases.get(f));
            for (int i = 0, length = phases.get(f).domain().length(); i < length; i++) {
                if (registers[first + i] == UNDERFLOWED) {
                    warn(driver, stateLayout.model().firstElements()[families.get(f)] + i);
                    return;
                }
            }
        }
    }

    private void warn(MemberDriver driver, int element) {
        driver.warn(
                0,
                MemberWarning.Kind.UNDERFLOW,
                () -> stateLayout.nameOfElement(element)
                        + " falls below 1e-298, and other groups may too. That is too small for floating-point numbers, so a"
                        + " wave that grows back from there comes too early or not at all. Add imports to the model,"
                        + " or use a random engine such as ssa or tau-leap.");
    }
}
