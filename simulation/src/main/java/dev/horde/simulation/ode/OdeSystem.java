package dev.horde.simulation.ode;

import dev.horde.simulation.algebra.Derivative;
import dev.horde.simulation.algebra.Expr;
import dev.horde.simulation.algebra.Kind;
import dev.horde.simulation.algebra.Op;
import dev.horde.simulation.course.Constants;
import dev.horde.simulation.course.Plan;
import dev.horde.simulation.course.Reduced;
import dev.horde.simulation.course.Script;
import dev.horde.simulation.engine.Experiment;
import dev.horde.simulation.engine.Lazy;
import dev.horde.simulation.kernel.Kernel;
import dev.horde.simulation.kernel.Layout;
import dev.horde.simulation.model.Event;
import dev.horde.simulation.model.Readout;
import dev.horde.simulation.trail.Interpolant;
import dev.horde.simulation.trail.Lookout;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** All the kernels of the {@code ode} engine for one experiment, shared by all threads. */
final class OdeSystem {
    final OdeRows rows;
    final Script script;

    /** To run in turn. */
    final List<Kernel> step;
    /** Works out the slope afresh, after a stop. */
    final Kernel restart;

    final Kernel sample;
    final @Nullable Lookout lookout;
    final Lazy<Linearisation> linearisation;
    final Lazy<List<Kernel>> stiffStep;

    OdeSystem(Experiment experiment, OdeSettings settings) {
        Reduced reduced = Reduced.wellMixed(experiment, settings.slack());
        List<Expr> integrands = reduced.readout().followed(Readout.Type.INTEGRAL);
        List<Expr> extras =
                Stream.concat(integrands.stream(), pacers(reduced).stream()).toList();
        int compartments = reduced.model().compartments().size();
        int size = compartments + extras.size();
        Plan plan = new Plan(
                experiment, reduced, experiment.uncertain().isEmpty() ? 1 : Plan.lanesFor(size), extras.size());
        Constants constants = plan.constants();
        Layout layout = plan.layout();
        List<Expr> derivatives = Stream.concat(reduced.model().derivatives().stream(), extras.stream())
                .map(constants::frozen)
                .toList();
        boolean adaptive = settings.method().isAdaptive();
        if (adaptive) {
            reduced.stopInPulsesAndKinks(constants);
        } else {
            reduced.stopInPulses(constants, settings.step());
        }
        rows = new OdeRows(
                plan,
                settings,
                derivatives,
                layout.rows(size),
                Interpolant.in(layout, size),
                layout.rows(size),
                layout.row(),
                layout.row(),
                layout.wordRow(),
                layout.wordRow());

        restart = plan.program()
                .set(rows.slope(), rows.derivativesAt(plan.time(), plan.state()))
                .set(rows.atol(), plan.now().apply(settings.atolFor(reduced.model(), size)))
                .compile();
        sample = plan.observe(plan.program(), rows.last().at(plan.nextOutput())).compile();
        step = adaptive ? Tsitouras.step(rows, sample) : List.of(FixedStep.step(rows));
        stiffStep = new Lazy<>(() -> List.of(RosenbrockInLanes.step(rows)));
        // Comparisons of the state alone are left to step control: stopping at each would stall a state that slides
        // along one.
        lookout = Lookout.ifNeeded(
                plan,
                rows.last(),
                Plan.comparisons(derivatives.subList(0, compartments)).stream()
                        .filter(c -> c.uses(Kind.TIME))
                        .toList());
        linearisation = new Lazy<>(() -> new Linearisation(rows));
        script = new Script(plan, plan.state().subList(compartments, compartments + integrands.size()), false);
    }

    /**
     * Steps are sized for the state. Where a peak or a condition also curves with time by itself, as with sin(t), that part
     * is integrated too, only so that steps resolve it.
     */
    private static List<Expr> pacers(Reduced reduced) {
        List<Expr> conditions = Stream.concat(
                        reduced.model().events().stream().map(Event::condition),
                        reduced.readout().followed(Readout.Type.FIRST_TIME).stream())
                .toList();
        Derivative byTime = Derivative.by(Kind.TIME, 0);
        return Stream.concat(
                        reduced.readout().followed(Readout.Type.PEAK, Readout.Type.PEAK_TIME).stream(),
                        Plan.comparisons(conditions).stream().map(c -> c.arg(0).minus(c.arg(1))))
                .filter(watched -> byTime.of(watched).uses(Kind.TIME))
                .map(watched ->
                        watched.isFinite().choose(Expr.apply(Op.ATAN, watched).plus(2), Expr.ZERO))
                .toList();
    }
}
