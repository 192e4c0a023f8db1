package dev.horde.simulation.course;

import dev.horde.simulation.algebra.Expr;
import dev.horde.simulation.algebra.Kind;
import dev.horde.simulation.algebra.Rewriter;
import dev.horde.simulation.algebra.Walk;
import dev.horde.simulation.kernel.Kernel;
import dev.horde.simulation.kernel.Layout;
import dev.horde.simulation.kernel.Program;
import dev.horde.simulation.model.Model;
import dev.horde.simulation.model.Readout;
import dev.horde.simulation.model.Times;
import java.util.List;

/** The kernels of a {@link Course}, shared by all threads. Made last: no constant or switch may be added to the plan after it. */
public final class Script {
    final Plan plan;
    final boolean wholeNumbers;
    final Kernel start;
    /** Works out the constants and the next timed event. */
    final Kernel refresh;

    final Kernel look;
    final List<EventKernels> events;
    final Kernel follow;
    final Kernel observe;
    final Kernel measure;
    final int[] metrics;
    final Timetable timetable;

    /** {@code integrals} are the rows of the integrals that the readout follows, in its order. */
    public Script(Plan plan, List<Expr> integrals, boolean wholeNumbers) {
        this.plan = plan;
        this.wholeNumbers = wholeNumbers;
        Layout layout = plan.layout();
        Constants constants = plan.constants();
        Rewriter now = plan.now();
        observe = plan.observe(plan.program(), plan.state()).compile();
        follow = plan.tracks().follow(plan.program(), List.of(now)).compile();
        List<Expr> metricRows = layout.rows(plan.reduced().readout().metrics().size());
        metrics = layout.at(metricRows);
        measure = plan.program().set(metricRows, metrics(plan, integrals)).compile();

        Expr seen = layout.row();
        List<Triggers.Trigger> triggers = plan.triggers().all();
        look = plan.triggers()
                .look(plan.program(), now, seen, plan.experiment().times())
                .set(seen, plan.experiment().times().reach(plan.time()))
                .compile();
        events =
                triggers.stream().map(trigger -> EventKernels.of(trigger, plan)).toList();
        Times times = plan.experiment().times();
        Program starting =
                plan.program().set(plan.time(), Expr.of(times.start())).set(seen, Expr.INFINITY.negated());
        List<Model.Compartment> compartments = plan.model().compartments();
        for (int i = 0; i < plan.state().size(); i++) {
            starting.set(
                    plan.state().get(i),
                    i < compartments.size() ? now.apply(compartments.get(i).start()) : Expr.ZERO);
        }
        plan.tracks().reset(starting);
        plan.triggers().reset(starting);
        start = starting.compile();

        Program refreshing = plan.program().set(plan.stop(), plan.triggers().nextTime(now, seen, Expr.of(times.end())));
        constants
                .derivedParameters()
                .forEach(p -> refreshing.set(constants.row(p), now.apply(constants.definition(p))));
        refresh = refreshing.compile();
        timetable = new Timetable(plan);
    }

    /** Whether a member's next stop depends on its state, and so must be found again after each change. */
    public boolean stopsFollowState() {
        return timetable.followsState();
    }

    private static List<Expr> metrics(Plan plan, List<Expr> integrals) {
        Readout readout = plan.reduced().readout();
        List<Expr> integrands = readout.followed(Readout.Type.INTEGRAL);
        Rewriter tracks = Rewriter.substituting(Kind.TRACK, index -> {
            Readout.Track track = readout.tracks().get(index);
            return switch (track.type()) {
                case PEAK -> plan.tracks().peak(track.of()).height();
                case PEAK_TIME -> plan.tracks().peak(track.of()).time();
                case FINAL -> track.of();
                case INTEGRAL -> integrals.get(integrands.indexOf(track.of()));
                case FIRST_TIME -> plan.tracks().first(track.of()).time();
            };
        });
        Rewriter now = plan.now();
        return readout.metrics().stream()
                .map(metric -> {
                    Expr value = now.apply(tracks.apply(metric.expr()));
                    // "Never" compares as infinity, but as a result it is no value, which statistics leave out.
                    boolean waits = Walk.variables(Kind.TRACK, List.of(metric.expr())).stream()
                            .anyMatch(i -> readout.tracks().get(i).type() == Readout.Type.FIRST_TIME);
                    return waits ? value.isFinite().choose(value, Expr.of(Double.NaN)) : value;
                })
                .toList();
    }
}
