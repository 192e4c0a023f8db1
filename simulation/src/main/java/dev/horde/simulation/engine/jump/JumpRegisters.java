package dev.horde.simulation.engine.jump;

import dev.horde.simulation.codegen.KernelBuilder;
import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.engine.runtime.HoistedConstants;
import dev.horde.simulation.engine.runtime.LoweredModel;
import dev.horde.simulation.engine.runtime.MetricTrackers;
import dev.horde.simulation.engine.runtime.StateLayout;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.expression.Differentiator;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprRewriter;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.model.Model;
import dev.horde.simulation.model.OutputSpec;
import dev.horde.simulation.model.TimeGrid;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The registers of a jump engine, and the model's rates in terms of them. The state holds the compartments, followed by
 * the integrals that metrics need.
 *
 * @param rates the propensities, {@linkplain dev.horde.simulation.engine.runtime.HoistedConstants#frozen frozen}; a
 *     flow's rate is 0 if too few of its reactants are present
 * @param integrands the integrands of the metrics, also frozen
 * @param nextTime a register: the time of the jump that is drawn but not yet applied; NaN if a rate is invalid
 * @param pending registers: the compartments after that jump
 * @param steps a register: the number of steps taken so far
 * @param triggerChanged a register: whether the event triggers must be checked after the last jump
 */
record JumpRegisters(
        StateLayout stateLayout,
        List<Expr> rates,
        List<Expr> integrands,
        Expr nextTime,
        List<Expr> pending,
        Expr steps,
        Expr triggerChanged) {
    /** Whether a step is a single exact jump or a leap over many. */
    enum StepType {
        EXACT,
        LEAP
    }

    /** A rate may be this far below 0 by round-off. */
    static final double ROUND_OFF = 1e-9;

    /**
     * The number of breakpoints over the whole run, if a peak or an integrand varies with time between jumps. The
     * golden ratio keeps them out of phase with any daily or weekly cycle.
     */
    private static final double SAMPLING_BREAKPOINTS = 500 * (1 + Math.sqrt(5));

    /**
     * Lowers the model and allocates its registers. {@code lanes} returns the number of lanes for a number of
     * compartments.
     */
    static JumpRegisters allocate(Experiment experiment, boolean leaps, IntUnaryOperator lanes) {
        LoweredModel lowered = leaps ? LoweredModel.wellMixed(experiment, 0) : LoweredModel.asCounts(experiment);
        Model model = lowered.model();
        List<Expr> integrands = lowered.outputSpec().argumentsOf(OutputSpec.Type.INTEGRAL);
        int size = model.compartments().size();
        StateLayout stateLayout = new StateLayout(
                experiment,
                lowered,
                lanes.applyAsInt(size),
                integrands.stream()
                        .map(integrand -> integrand.domain().asDense())
                        .toList());
        RegisterLayout layout = stateLayout.layout();
        HoistedConstants constants = stateLayout.constants();
        JumpRegisters registers = new JumpRegisters(
                stateLayout,
                model.flows().stream()
                        .map(flow -> flow.duration().isPresent()
                                ? Expr.ZERO
                                : constants.frozen(
                                        flow.hasReactants(model::state).select(flow.rate(), Expr.ZERO)))
                        .toList(),
                integrands.stream().map(constants::frozen).toList(),
                layout.register(),
                layout.registers(size),
                layout.register(),
                layout.register());
        registers.addBreakpoints();
        return registers;
    }

    private void addBreakpoints() {
        HoistedConstants constants = stateLayout.constants();
        conditionsMixingTime().forEach(constants::addBreakpoints);
        if (Stream.concat(
                        integrands.stream(),
                        stateLayout.trackers().peaks().stream().map(MetricTrackers.Peak::expr))
                .anyMatch(f -> f.uses(VariableKind.TIME))) {
            TimeGrid times = stateLayout.experiment().times();
            constants.addBreakpoints(Expr.TIME
                    .minus(times.start())
                    .times(SAMPLING_BREAKPOINTS / times.span())
                    .floor());
            stateLayout.lowered().pulseBreakpoints().forEach(pulse -> constants.addBreakpoints(pulse.stepFunction()));
        }
    }

    /**
     * For each comparison that is watched, half the time until it would change its value, or infinity if it would not.
     */
    List<Expr> halfTimesToCrossings() {
        Model model = stateLayout.model();
        List<Expr> drift = model.with(
                        model.compartments(),
                        IntStream.range(0, rates.size())
                                .mapToObj(j -> model.flows().get(j).withRate(rates.get(j)))
                                .toList())
                .derivatives();
        Differentiator totalDerivative = new Differentiator(
                x -> x.is(VariableKind.STATE) ? drift.get(x.index()) : x.is(VariableKind.TIME) ? Expr.ONE : Expr.ZERO);
        List<Expr> watched = new ArrayList<>(conditions());
        model.flows().forEach(flow -> watched.add(flow.rate()));
        watched.addAll(integrands);
        return StateLayout.comparisons(watched).stream()
                .map(comparison -> {
                    Expr difference = comparison.arg(0).minus(comparison.arg(1));
                    Expr halfTime =
                            difference.dividedBy(totalDerivative.of(difference)).times(-0.5);
                    return Expr.ZERO.atMost(halfTime).select(halfTime.abs(), Expr.INFINITY);
                })
                .toList();
    }

    List<Expr> compartments() {
        return stateLayout.state().subList(0, pending.size());
    }

    List<Expr> integrals() {
        return stateLayout.state().subList(pending.size(), stateLayout.state().size());
    }

    boolean variesWithTime() {
        return rates.stream().anyMatch(rate -> rate.uses(VariableKind.TIME));
    }

    /** Returns the change of each compartment when each flow fires the given number of times. */
    List<Expr> changes(List<Expr> firings) {
        List<Expr> changes = new ArrayList<>(Collections.nCopies(pending.size(), Expr.ZERO));
        for (int j = 0; j < firings.size(); j++) {
            Expr count = firings.get(j);
            stateLayout
                    .model()
                    .flows()
                    .get(j)
                    .netChanges()
                    .forEach((i, change) -> changes.set(i, changes.get(i).plus(count.times(change))));
        }
        return changes;
    }

    /**
     * Adds to the kernel the application of the pending jump. During an exact step the state is constant until the end;
     * during a leap it is assumed to change linearly. Integrals use Simpson's rule. Returns whether the event triggers
     * must be checked.
     */
    Expr applyPending(KernelBuilder builder, StepType stepType) {
        boolean leap = stepType == StepType.LEAP;
        Expr t = stateLayout.time();
        List<Expr> from = compartments();
        ExprRewriter start = stateLayout.at(t, from);
        ExprRewriter middle = stateLayout.at(
                t.plus(nextTime).times(0.5),
                leap
                        ? IntStream.range(0, from.size())
                                .mapToObj(i -> from.get(i).plus(pending.get(i)).times(0.5))
                                .toList()
                        : from);
        ExprRewriter justBefore = stateLayout.at(nextTime, leap ? pending : from);
        ExprRewriter after = stateLayout.at(nextTime, pending);
        for (int i = 0; i < integrands.size(); i++) {
            Expr f = integrands.get(i);
            Expr mean = leap || f.uses(VariableKind.TIME)
                    ? start.apply(f)
                            .plus(middle.apply(f).times(4))
                            .plus(justBefore.apply(f))
                            .dividedBy(Expr.of(6))
                    : start.apply(f);
            builder.set(integrals().get(i), integrals().get(i).plus(mean.times(nextTime.minus(t))));
        }
        boolean peaksVaryWithTime = stateLayout.trackers().peaks().stream()
                .anyMatch(peak -> peak.expr().uses(VariableKind.TIME));
        stateLayout.trackers().update(builder, peaksVaryWithTime ? List.of(justBefore, after) : List.of(after));
        Expr checkTriggers =
                conditionsMixingTime().isEmpty() ? stateLayout.triggers().anyChanged(after) : Expr.ONE;
        builder.set(t, nextTime).set(from, pending).set(steps, steps.plus(1));
        if (!checkTriggers.is(0)) {
            builder.set(triggerChanged, checkTriggers);
        }
        return checkTriggers;
    }

    /** The conditions of events and first times. */
    List<Expr> conditions() {
        return Stream.concat(
                        stateLayout.triggers().conditions().stream(),
                        stateLayout.trackers().firstTimes().stream().map(MetricTrackers.FirstTime::condition))
                .toList();
    }

    /**
     * The comparisons that involve both time and the state. They can change value between jumps, at a time that moves
     * with each jump.
     */
    List<Expr> conditionsMixingTime() {
        return StateLayout.comparisons(conditions()).stream()
                .filter(comparison -> comparison.uses(VariableKind.TIME))
                .toList();
    }
}
