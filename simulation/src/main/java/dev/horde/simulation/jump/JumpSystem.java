package dev.horde.simulation.jump;

import dev.horde.simulation.algebra.Expr;
import dev.horde.simulation.algebra.Kind;
import dev.horde.simulation.course.Constants;
import dev.horde.simulation.course.Plan;
import dev.horde.simulation.course.Reduced;
import dev.horde.simulation.course.Script;
import dev.horde.simulation.course.Tracks;
import dev.horde.simulation.engine.Experiment;
import dev.horde.simulation.kernel.Kernel;
import dev.horde.simulation.kernel.Layout;
import dev.horde.simulation.kernel.Program;
import dev.horde.simulation.model.Flow;
import dev.horde.simulation.model.Readout;
import dev.horde.simulation.model.Times;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** All the kernels of a jump engine for one experiment, shared by all threads. */
final class JumpSystem {
    /** Stops over the whole run, where a peak or an integral varies with time between changes. The golden ratio keeps them out of step with any daily or weekly cycle. */
    private static final double LOOKS = 500 * (1 + Math.sqrt(5));

    final JumpRows rows;
    final Script script;
    final int maxSteps;
    final NextEvent nextEvent;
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
    final @Nullable Leaps leaps;

    /** With an epsilon, for tau-leaping. */
    JumpSystem(Experiment experiment, int maxSteps, OptionalDouble epsilon) {
        this.maxSteps = maxSteps;
        Reduced reduced = Reduced.wellMixed(experiment, 0);
        List<Expr> integrands = reduced.readout().followed(Readout.Type.INTEGRAL);
        int size = reduced.model().compartments().size();
        Plan plan = new Plan(experiment, reduced, epsilon.isPresent() ? 1 : Plan.lanesFor(size), integrands.size());
        Layout layout = plan.layout();
        Constants constants = plan.constants();
        rows = new JumpRows(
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
        nextEvent = new NextEvent(rows);
        Program drawing = plan.program();
        nextEvent.draw(drawing, plan.time(), rows.compartments());
        draw = drawing.compile();
        Program moving = plan.program();
        rows.move(moving, false);
        move = moving.compile();

        alarm = layout.wordRow();
        Program advancing = plan.program();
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
        leaps = epsilon.isPresent() ? new Leaps(rows, rateRows, epsilon.getAsDouble()) : null;
        script = new Script(plan, rows.integrals(), true);
    }

    private static Expr available(Flow flow) {
        return flow.takes().entrySet().stream()
                .map(take -> Expr.of(take.getValue()).atMost(Expr.variable(Kind.STATE, take.getKey())))
                .reduce(Expr.ONE, Expr::and);
    }

    private void addStops(Reduced reduced) {
        Plan plan = rows.plan();
        rows.conditionsMixingTime().forEach(plan.constants()::stopAt);
        if (Stream.concat(
                        rows.integrands().stream(),
                        plan.tracks().peaks().stream().map(Tracks.Peak::of))
                .anyMatch(f -> f.uses(Kind.TIME))) {
            Times times = plan.experiment().times();
            plan.constants()
                    .stopAt(Expr.TIME
                            .minus(times.start())
                            .times(LOOKS / times.span())
                            .floor());
            reduced.stairs().forEach(stairs -> plan.constants().stopAt(stairs.steps()));
        }
    }
}
