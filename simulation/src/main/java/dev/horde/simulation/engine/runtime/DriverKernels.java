package dev.horde.simulation.engine.runtime;

import dev.horde.simulation.codegen.Kernel;
import dev.horde.simulation.codegen.KernelBuilder;
import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprRewriter;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.model.Model;
import dev.horde.simulation.model.OutputSpec;
import dev.horde.simulation.model.TimeGrid;
import java.util.List;

/** The kernels of a {@link MemberDriver}, shared by all threads. Made last: no constant or switch may be added to the plan after it. */
public final class DriverKernels {
    final StateLayout plan;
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
    final DiscontinuityFinder timetable;

    /** {@code integrals} are the rows of the integrals that the readout follows, in its order. */
    public DriverKernels(StateLayout plan, List<Expr> integrals, boolean wholeNumbers) {
        this.plan = plan;
        this.wholeNumbers = wholeNumbers;
        RegisterLayout layout = plan.layout();
        HoistedConstants constants = plan.constants();
        ExprRewriter now = plan.now();
        observe = plan.observe(plan.program(), plan.state()).compile();
        follow = plan.tracks().follow(plan.program(), List.of(now)).compile();
        List<Expr> metricRows = layout.rows(plan.reduced().readout().metrics().size());
        metrics = layout.at(metricRows);
        measure = plan.program().set(metricRows, metrics(plan, integrals)).compile();

        Expr seen = layout.row();
        List<EventTriggers.Trigger> triggers = plan.triggers().all();
        look = plan.triggers()
                .look(plan.program(), now, seen, plan.experiment().times())
                .set(seen, plan.experiment().times().reach(plan.time()))
                .compile();
        events =
                triggers.stream().map(trigger -> EventKernels.of(trigger, plan)).toList();
        TimeGrid times = plan.experiment().times();
        KernelBuilder starting =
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

        KernelBuilder refreshing =
                plan.program().set(plan.stop(), plan.triggers().nextTime(now, seen, Expr.of(times.end())));
        constants
                .derivedParameters()
                .forEach(p -> refreshing.set(constants.row(p), now.apply(constants.definition(p))));
        refresh = refreshing.compile();
        timetable = new DiscontinuityFinder(plan);
    }

    /** Whether a member's next stop depends on its state, and so must be found again after each change. */
    public boolean stopsFollowState() {
        return timetable.followsState();
    }

    private static List<Expr> metrics(StateLayout plan, List<Expr> integrals) {
        OutputSpec readout = plan.reduced().readout();
        List<Expr> integrands = readout.followed(OutputSpec.Type.INTEGRAL);
        ExprRewriter tracks = ExprRewriter.substituting(VariableKind.TRACK, index -> {
            OutputSpec.Track track = readout.tracks().get(index);
            return switch (track.type()) {
                case PEAK -> plan.tracks().peak(track.of()).height();
                case PEAK_TIME -> plan.tracks().peak(track.of()).time();
                case FINAL -> track.of();
                case INTEGRAL -> integrals.get(integrands.indexOf(track.of()));
                case FIRST_TIME -> plan.tracks().first(track.of()).time();
            };
        });
        ExprRewriter now = plan.now();
        return readout.metrics().stream()
                .map(metric -> {
                    Expr value = now.apply(tracks.apply(metric.expr()));
                    // "Never" compares as infinity, but as a result it is no value, which statistics leave out.
                    boolean waits = ExprTraversal.variables(VariableKind.TRACK, List.of(metric.expr())).stream()
                            .anyMatch(i -> readout.tracks().get(i).type() == OutputSpec.Type.FIRST_TIME);
                    return waits ? value.isFinite().choose(value, Expr.of(Double.NaN)) : value;
                })
                .toList();
    }
}
