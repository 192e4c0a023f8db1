package dev.horde.simulation.engine.ode;

import dev.horde.simulation.codegen.KernelBuilder;
import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.engine.runtime.NegativeCompartmentCheck;
import dev.horde.simulation.engine.runtime.StateLayout;
import dev.horde.simulation.engine.trough.RegrowingGroup;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprRewriter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Builds the assignments that follow each step. They tighten the absolute tolerances of each {@link RegrowingGroup} as
 * it falls, and flag the lanes in which a group or an overdrawable compartment needs scalar handling.
 *
 * <p>A chain's tolerance is a fraction of its own size once it has begun to fall. Until then it is a fraction of the
 * whole group's, since no step can give relative accuracy to the far end of something that fills from zero.
 */
final class StateMonitor {
    /** The relative tolerance below {@code atol} is this much looser than {@code rtol}, up to the limit that follows. */
    private static final double LOOSENING = 100;

    private static final double MAX_LOOSENED = 1e-4;
    private static final double MIN_ATOL = 1e-305;

    /**
     * The registers of one group.
     *
     * @param shares each chain's fraction of the group's size when it last fell
     * @param plainAtol the tolerances that its compartments have outside a trough
     */
    record GroupRegisters(
            RegrowingGroup group,
            List<Expr> shares,
            List<Expr> plainAtol,
            Expr lowest,
            Expr inflow,
            Expr minSize,
            Expr maxSize,
            Expr maxInflow) {}

    final List<GroupRegisters> groups;
    final List<Integer> overdrawable;

    /** For each overdrawable compartment, the value below which the lane is flagged. */
    final List<Expr> floors;

    private final List<Expr> inflows;
    private final double relativeTolerance;

    StateMonitor(StateLayout stateLayout, OdeSettings settings, List<RegrowingGroup> regrowing) {
        RegisterLayout layout = stateLayout.layout();
        groups = regrowing.stream()
                .map(group -> new GroupRegisters(
                        group,
                        layout.registers(group.chains().size()),
                        layout.registers(group.compartments().size()),
                        layout.register(),
                        layout.register(),
                        layout.register(),
                        layout.register(),
                        layout.register()))
                .toList();
        inflows = regrowing.stream()
                .map(group -> stateLayout.constants().frozen(group.inflow()))
                .toList();
        overdrawable = NegativeCompartmentCheck.overdrawable(stateLayout.model());
        floors = layout.registers(overdrawable.size());
        relativeTolerance = Math.max(settings.rtol(), Math.min(LOOSENING * settings.rtol(), MAX_LOOSENED));
    }

    boolean isEmpty() {
        return groups.isEmpty() && overdrawable.isEmpty();
    }

    /**
     * Sets all absolute tolerances after a breakpoint. An inflow may just have begun, so what it brings in one step counts
     * towards each size.
     */
    KernelBuilder restart(OdeRegisters registers, KernelBuilder builder, List<Expr> plainAtol) {
        StateLayout stateLayout = registers.stateLayout();
        List<Expr> atol = new ArrayList<>(plainAtol);
        for (int g = 0; g < groups.size(); g++) {
            GroupRegisters group = groups.get(g);
            List<Expr> plain =
                    group.group.compartments().stream().map(plainAtol::get).toList();
            Expr inflow = stateLayout.now().apply(inflows.get(g));
            builder.set(group.plainAtol, plain).set(group.inflow, inflow);
            tolerances(group, stateLayout.state(), inflow.times(registers.step()), group.shares, plain)
                    .forEach(atol::set);
        }
        return builder.set(registers.atol(), atol);
    }

    /** Adds the assignments to those of a step. They change nothing in a lane that did not advance. */
    KernelBuilder afterStep(OdeRegisters registers, KernelBuilder builder) {
        StateLayout stateLayout = registers.stateLayout();
        ExprRewriter after = builder.afterAssignments();
        List<Expr> state = after.apply(stateLayout.state());
        List<Expr> before = after.apply(registers.lastStep().y0());
        Expr time = after.apply(stateLayout.time());
        Expr advanced = after.apply(registers.lastStep().from()).lessThan(time);
        ExprRewriter atEnd = stateLayout.at(time, state);
        List<Expr> flagged = new ArrayList<>();
        for (int g = 0; g < groups.size(); g++) {
            GroupRegisters group = groups.get(g);
            Expr size = RegrowingGroup.size(group.group.compartments(), state);
            List<Expr> shares = new ArrayList<>(group.shares);
            for (int c = 0; c < shares.size() && shares.size() > 1; c++) {
                List<Integer> chain = group.group.chains().get(c);
                Expr own = RegrowingGroup.size(chain, state);
                Expr fell = advanced.and(own.lessThan(RegrowingGroup.size(chain, before)));
                shares.set(c, fell.select(own.dividedBy(size.max(Expr.of(Double.MIN_NORMAL))), shares.get(c)));
                builder.set(group.shares.get(c), shares.get(c));
            }
            tolerances(group, state, Expr.ZERO, shares, group.plainAtol)
                    .forEach((i, atol) -> builder.set(
                            registers.atol().get(i),
                            advanced.select(atol, registers.atol().get(i))));
            Expr inflow = atEnd.apply(inflows.get(g));
            builder.set(group.lowest, advanced.select(group.lowest.min(size), group.lowest))
                    .set(group.inflow, inflow);
            flagged.add(size.lessThan(group.minSize)
                    .or(group.maxSize.lessThan(size))
                    .or(group.maxInflow.lessThan(inflow)));
        }
        for (int i = 0; i < overdrawable.size(); i++) {
            flagged.add(state.get(overdrawable.get(i)).lessThan(floors.get(i)));
        }
        return isEmpty()
                ? builder
                : builder.setFlags(registers.needsScalarHandling(), stateLayout.flag(advanced.and(Expr.any(flagged))));
    }

    /** The absolute tolerance of each of a group's compartments. An empty group has the plain ones. */
    private Map<Integer, Expr> tolerances(
            GroupRegisters group, List<Expr> values, Expr added, List<Expr> shares, List<Expr> plain) {
        Expr size = RegrowingGroup.size(group.group.compartments(), values).plus(added);
        Map<Integer, Expr> tolerances = new TreeMap<>();
        for (int c = 0; c < shares.size(); c++) {
            List<Integer> chain = group.group.chains().get(c);
            Expr scale = shares.size() == 1
                    ? size
                    : RegrowingGroup.size(chain, values)
                            .plus(added)
                            .max(shares.get(c).times(size));
            Expr bound = size.select(scale.times(relativeTolerance).max(Expr.of(MIN_ATOL)), Expr.INFINITY);
            chain.forEach(i -> tolerances.put(
                    i,
                    plain.get(Collections.binarySearch(group.group.compartments(), i))
                            .min(bound)));
        }
        return tolerances;
    }
}
