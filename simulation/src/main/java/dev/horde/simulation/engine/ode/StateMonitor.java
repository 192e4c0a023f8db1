package dev.horde.simulation.engine.ode;

import dev.horde.simulation.codegen.KernelBuilder;
import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.engine.runtime.NegativeCompartmentCheck;
import dev.horde.simulation.engine.runtime.StateLayout;
import dev.horde.simulation.engine.trough.ChainResolution;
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
 * <p>A chain's tolerance is a fraction of its own size while its {@link ChainResolution} allows that, and otherwise a
 * fraction of the whole group's.
 */
final class StateMonitor {
    /** The relative tolerance below {@code atol} is this much looser than {@code rtol}, up to the limit that follows. */
    private static final double LOOSENING = 100;

    private static final double MAX_LOOSENED = 1e-4;
    private static final double MIN_ATOL = 1e-305;

    /**
     * The registers of one group.
     *
     * @param resolved for each chain, 1 if it is resolved, or else 0
     * @param plainAtol the tolerances that its compartments have outside a trough
     */
    record GroupRegisters(
            RegrowingGroup group,
            List<Expr> resolved,
            List<Expr> plainAtol,
            Expr lowest,
            Expr inflow,
            Expr imports,
            Expr minSize,
            Expr maxSize,
            Expr maxInflow) {}

    final List<GroupRegisters> groups;
    final UnderflowCheck underflow;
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
                        layout.registersFor(group.chains().stream()
                                .map(chain -> stateLayout.state().get(chain.get(0)))
                                .toList()),
                        layout.registersFor(group.compartments().stream()
                                .map(stateLayout.state()::get)
                                .toList()),
                        layout.register(),
                        layout.register(),
                        layout.register(),
                        layout.register(),
                        layout.register(),
                        layout.register()))
                .toList();
        inflows = regrowing.stream()
                .map(group -> stateLayout.constants().frozen(group.inflow()))
                .toList();
        underflow = new UnderflowCheck(stateLayout, regrowing);
        overdrawable = NegativeCompartmentCheck.overdrawable(stateLayout.model());
        floors = layout.registersFor(
                overdrawable.stream().map(stateLayout.state()::get).toList());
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
            Expr collapsed = Expr.ZERO
                    .lessThan(registers.step())
                    .and(registers.step().lessThan(Expr.of(ChainResolution.minStep(stateLayout))));
            List<Expr> resolved = group.resolved.stream()
                    .map(flag -> collapsed.select(Expr.ZERO, flag))
                    .toList();
            builder.set(group.resolved, resolved);
            tolerances(group, stateLayout.state(), inflow.times(registers.step()), resolved, plain)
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
        Expr from = after.apply(registers.lastStep().from());
        Expr advanced = from.lessThan(time);
        Expr elapsed = time.minus(from);
        Expr allowed = Expr.of(ChainResolution.minStep(stateLayout)).atMost(after.apply(registers.step()));
        ExprRewriter atEnd = stateLayout.at(time, state);
        List<Expr> flagged = new ArrayList<>();
        for (int g = 0; g < groups.size(); g++) {
            GroupRegisters group = groups.get(g);
            Expr size = RegrowingGroup.size(group.group.compartments(), state);
            List<Expr> resolved = new ArrayList<>(group.resolved);
            for (int c = 0;
                    c < resolved.size()
                            && (group.group.compartments().size() > 1
                                    || !resolved.get(c).domain().isScalar());
                    c++) {
                int first = group.group.chains().get(c).get(0);
                Expr previous = before.get(first).abs();
                Expr next = state.get(first)
                        .abs()
                        .lessThan(previous.times(ChainResolution.MAX_GROWTH))
                        .select(Expr.ONE, previous.select(resolved.get(c), Expr.ZERO));
                resolved.set(c, allowed.select(next, Expr.ZERO));
                builder.set(group.resolved.get(c), advanced.select(resolved.get(c), group.resolved.get(c)));
            }
            tolerances(group, state, Expr.ZERO, resolved, group.plainAtol)
                    .forEach((i, atol) -> builder.set(
                            registers.atol().get(i),
                            advanced.select(atol, registers.atol().get(i))));
            Expr inflow = atEnd.apply(inflows.get(g));
            builder.set(group.lowest, advanced.select(group.lowest.min(size), group.lowest))
                    .set(group.inflow, inflow)
                    .set(group.imports, advanced.select(inflow.multiplyAdd(elapsed, group.imports), group.imports));
            flagged.add(size.lessThan(group.minSize)
                    .or(group.maxSize.lessThan(size))
                    .or(group.maxInflow.lessThan(inflow)));
        }
        underflow.afterStep(builder, after);
        for (int i = 0; i < overdrawable.size(); i++) {
            flagged.add(state.get(overdrawable.get(i)).lessThan(floors.get(i)));
        }
        return isEmpty()
                ? builder
                : builder.setFlags(registers.needsScalarHandling(), stateLayout.flag(advanced.and(Expr.any(flagged))));
    }

    /** The absolute tolerance of each of a group's compartments. An empty group has the plain ones. */
    private Map<Integer, Expr> tolerances(
            GroupRegisters group, List<Expr> values, Expr added, List<Expr> resolved, List<Expr> plain) {
        Expr size = RegrowingGroup.size(group.group.compartments(), values).plus(added);
        Map<Integer, Expr> tolerances = new TreeMap<>();
        for (int c = 0; c < resolved.size(); c++) {
            List<Integer> chain = group.group.chains().get(c);
            Expr own = values.get(chain.get(0)).abs().plus(added);
            Expr base = own.equals(size) ? size : own.times(resolved.get(c)).select(own, size);
            for (int i : chain) {
                Expr scale = i == chain.get(0) ? base : base.plus(values.get(i).abs());
                Expr bound = size.select(scale.times(relativeTolerance).max(Expr.of(MIN_ATOL)), Expr.INFINITY);
                tolerances.put(
                        i,
                        plain.get(Collections.binarySearch(group.group.compartments(), i))
                                .min(bound));
            }
        }
        return tolerances;
    }
}
