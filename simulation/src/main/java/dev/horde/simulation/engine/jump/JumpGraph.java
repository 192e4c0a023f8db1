package dev.horde.simulation.engine.jump;

import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.engine.runtime.DriverKernels;
import dev.horde.simulation.engine.runtime.DurationTable;
import dev.horde.simulation.engine.runtime.StateLayout;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.expression.Domain;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.IntervalBounds;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.graph.Dependents;
import dev.horde.simulation.graph.ElementGraph;
import dev.horde.simulation.graph.StateChanges;
import dev.horde.simulation.model.Flow;
import dev.horde.simulation.model.Model;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A large model's rates, conditions and metrics as one {@link ElementGraph}, with the tables that go with it. All
 * threads share it. Rates that vary with time are kept up to date as upper bounds over a window of time.
 */
final class JumpGraph {
    /** What a member's state is watched for between jumps. */
    enum Watch {
        TRIGGER,
        FIRST_TIME,
        PEAK,
        INTEGRAL
    }

    /**
     * One element that is watched.
     *
     * @param value the offset of a peak's height or of an integral
     * @param time the offset of a peak's time or of a first time
     */
    record Watched(Watch watch, int vertex, int value, int time) {}

    private record Request(Watch watch, Expr expr, Expr value, Expr time) {}

    final JumpRegisters jumpRegisters;
    final DriverKernels driverKernels;
    final FlowTable flows;
    final DurationTable durations;
    final ElementGraph graph;
    /** Its roots are the bounds, followed by the elements in {@link #steady}. */
    final Dependents dependents;

    final StateChanges changes;
    final int windowStart;
    final int windowEnd;
    /** For each flow, the vertex of its rate, and of the upper and lower bounds on that over the window. */
    final int[] rates;

    final int[] upperBounds;
    /** The lower bounds and the half times are there only for tau-leaping. */
    final int[] lowerBounds;

    final int[] halfTimesToCrossings;
    /** The watched elements that change only with a jump, and those that vary with time too. */
    final List<Watched> steady = new ArrayList<>();

    final List<Watched> varying = new ArrayList<>();

    private final List<Expr> roots = new ArrayList<>();
    private final List<Domain> domains = new ArrayList<>();

    JumpGraph(Experiment experiment, boolean leaps) {
        jumpRegisters = JumpRegisters.allocate(experiment, leaps, size -> 1);
        StateLayout stateLayout = jumpRegisters.stateLayout();
        RegisterLayout layout = stateLayout.layout();
        Model model = stateLayout.model();
        List<Domain> ofFlows = model.flows().stream().map(Flow::domain).toList();
        flows = new FlowTable(model, ofFlows);
        durations = new DurationTable(model, model.flows());
        List<Expr> window = layout.registers(2);
        windowStart = layout.offsetOf(window.get(0));
        windowEnd = layout.offsetOf(window.get(1));
        IntervalBounds bounds = new IntervalBounds(window.get(0), window.get(1));
        List<Expr> written = jumpRegisters.rates();
        boolean thins = jumpRegisters.variesWithTime();
        // The margin covers functions that are monotonic only up to round-off.
        int afterBounds = add(
                thins
                        ? written.stream()
                                .map(rate ->
                                        bounds.of(rate).high().max(Expr.ZERO).times(1 + 1e-12))
                                .toList()
                        : written,
                ofFlows);
        int afterRates = add(thins ? written : List.of(), ofFlows);
        int afterLower = add(
                thins && leaps
                        ? written.stream().map(rate -> bounds.of(rate).low()).toList()
                        : List.of(),
                ofFlows);
        List<Expr> halfTimes = leaps ? jumpRegisters.halfTimesToCrossings() : List.of();
        int afterHalfTimes = add(halfTimes, halfTimes.stream().map(Expr::domain).toList());
        List<Request> requests = requests(stateLayout);
        add(
                requests.stream().map(Request::expr).toList(),
                requests.stream().map(request -> request.value.domain()).toList());
        // The registers of the graph's inputs must exist before any register file does.
        stateLayout.now().apply(roots);
        driverKernels = new DriverKernels(stateLayout, jumpRegisters.integrals(), compartment -> true);
        graph = new ElementGraph(
                model.compartments().stream().map(Model.Compartment::domain).toList(), roots, domains);
        upperBounds = graph.vertices(0, afterBounds);
        rates = thins ? graph.vertices(afterBounds, afterRates) : upperBounds;
        lowerBounds = graph.vertices(afterRates, afterLower);
        halfTimesToCrossings = graph.vertices(afterLower, afterHalfTimes);
        for (int r = 0; r < requests.size(); r++) {
            Request request = requests.get(r);
            int[] vertices = graph.vertices(afterHalfTimes + r, afterHalfTimes + r + 1);
            for (int i = 0; i < vertices.length; i++) {
                (request.expr.uses(VariableKind.TIME) ? varying : steady)
                        .add(new Watched(
                                request.watch,
                                vertices[i],
                                layout.offsetOf(request.value) + i,
                                layout.offsetOf(request.time) + i));
            }
        }
        dependents = new Dependents(
                graph,
                IntStream.concat(IntStream.of(upperBounds), steady.stream().mapToInt(Watched::vertex))
                        .toArray());
        changes = new StateChanges(dependents, flows.starts, flows.elements, flows.changes);
    }

    /** Adds roots, and returns the number of roots so far. */
    private int add(List<Expr> more, List<Domain> theirDomains) {
        roots.addAll(more);
        domains.addAll(theirDomains.subList(0, more.size()));
        return roots.size();
    }

    /** A condition that mixes time and the state is left to the driver, which checks it after every jump. */
    private List<Request> requests(StateLayout stateLayout) {
        List<Request> requests = new ArrayList<>();
        stateLayout
                .triggers()
                .conditions()
                .forEach(condition ->
                        requests.add(new Request(Watch.TRIGGER, condition, stateLayout.time(), stateLayout.time())));
        stateLayout
                .trackers()
                .firstTimes()
                .forEach(first ->
                        requests.add(new Request(Watch.FIRST_TIME, first.condition(), first.time(), first.time())));
        requests.removeIf(request -> request.expr.uses(VariableKind.TIME) || !request.expr.uses(VariableKind.STATE));
        stateLayout
                .trackers()
                .peaks()
                .forEach(peak -> requests.add(new Request(Watch.PEAK, peak.expr(), peak.height(), peak.time())));
        for (int i = 0; i < jumpRegisters.integrands().size(); i++) {
            Expr integral = jumpRegisters.integrals().get(i);
            requests.add(new Request(Watch.INTEGRAL, jumpRegisters.integrands().get(i), integral, integral));
        }
        return requests;
    }
}
