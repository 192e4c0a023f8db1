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
    /** Stops over the whole run, where a peak or an integral varies with time between changes. The golden ratio keeps them out of step with any daily or weekly cycle. */
    private static final double LOOKS = 500 * (1 + Math.sqrt(5));

    final JumpRegisters rows;
    final DriverKernels script;
    final int maxSteps;
    final NextEventSampler nextEvent;
    /** Draws the next change. */
    final Kernel draw;
    /** Makes the pending change. */
    final Kernel move;
    /** Both at once, and flags the lanes that cannot simply go on. */
    final Kernel advance;

    final Expr alarm;
    /** Works out the rates at the time in {@code next} and the state in {@code pending}. */
    final Kernel ratesAtPending;

    final List<Expr> rateRows;
    final @Nullable TauLeapKernels leaps;

    /** With an epsilon, for tau-leaping. */
    JumpKernels(Experiment experiment, int maxSteps, OptionalDouble epsilon) {
        this.maxSteps = maxSteps;
        LoweredModel reduced = LoweredModel.wellMixed(experiment, 0);
        List<Expr> integrands = reduced.readout().followed(OutputSpec.Type.INTEGRAL);
        int size = reduced.model().compartments().size();
        StateLayout plan = new StateLayout(
                experiment, reduced, epsilon.isPresent() ? 1 : StateLayout.lanesFor(size), integrands.size());
        RegisterLayout layout = plan.layout();
        HoistedConstants constants = plan.constants();
        rows = new JumpRegisters(
                plan,
                reduced.model().flows().stream()
                        .map(flow -> constants.frozen(available(flow).choose(flow.rate(), Expr.ZERO)))
                        .toList(),
                integrands.stream().map(constants::frozen).toList(),
                layout.row(),
                layout.rows(size),
                layout.row(),
                layout.row());
        addStops(reduced);
        nextEvent = new NextEventSampler(rows);
        KernelBuilder drawing = plan.program();
        nextEvent.draw(drawing, plan.time(), rows.compartments());
        draw = drawing.compile();
        KernelBuilder moving = plan.program();
        rows.move(moving, false);
        move = moving.compile();

        alarm = layout.wordRow();
        KernelBuilder advancing = plan.program();
        Expr stirred = rows.move(advancing, false);
        Expr next = nextEvent.draw(advancing, rows.next(), rows.pending());
        Expr clear = next.below(plan.nextOutput())
                .and(next.below(plan.stop()))
                .and(rows.steps().plus(1).below(Expr.of(maxSteps)));
        advance = advancing.raise(alarm, plan.flag(clear.not().or(stirred))).compile();

        rateRows = layout.rows(rows.rates().size());
        ratesAtPending = plan.program()
                .set(rateRows, plan.at(rows.next(), rows.pending()).apply(rows.rates()))
                .compile();
        leaps = epsilon.isPresent() ? new TauLeapKernels(rows, rateRows, epsilon.getAsDouble()) : null;
        script = new DriverKernels(plan, rows.integrals(), true);
    }

    private static Expr available(Flow flow) {
        return flow.takes().entrySet().stream()
                .map(take -> Expr.of(take.getValue()).atMost(Expr.variable(VariableKind.STATE, take.getKey())))
                .reduce(Expr.ONE, Expr::and);
    }

    private void addStops(LoweredModel reduced) {
        StateLayout plan = rows.plan();
        rows.conditionsMixingTime().forEach(plan.constants()::stopAt);
        if (Stream.concat(
                        rows.integrands().stream(),
                        plan.tracks().peaks().stream().map(MetricTrackers.Peak::of))
                .anyMatch(f -> f.uses(VariableKind.TIME))) {
            TimeGrid times = plan.experiment().times();
            plan.constants()
                    .stopAt(Expr.TIME
                            .minus(times.start())
                            .times(LOOKS / times.span())
                            .floor());
            reduced.stairs().forEach(stairs -> plan.constants().stopAt(stairs.steps()));
        }
    }
}
