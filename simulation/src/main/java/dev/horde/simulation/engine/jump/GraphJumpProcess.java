package dev.horde.simulation.engine.jump;

import dev.horde.simulation.engine.MemberFailure;
import dev.horde.simulation.engine.MemberRunner;
import dev.horde.simulation.engine.runtime.DurationTable;
import dev.horde.simulation.engine.runtime.StateLayout;
import dev.horde.simulation.graph.IncrementalValues;
import dev.horde.simulation.model.TimeGrid;
import dev.horde.simulation.random.ExponentialSampler;
import dev.horde.simulation.random.RandomStream;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Exact simulation of one member of a large model. After a jump only the rates that it changes are computed again, and
 * a {@link RateTree} chooses the next. Rates that vary with time are thinned (Lewis and Shedler 1979) against their
 * upper bounds over a window of time. The state is in the graph, and is copied to the registers when the driver needs
 * it.
 */
final class GraphJumpProcess implements IncrementalValues.Listener {
    /** Why {@link #advance} has returned. */
    enum Stop {
        LIMIT,
        /** The driver must check the triggers. */
        TRIGGER,
        BAD_RATE
    }

    private static final int CANCELLATION_INTERVAL = 1 << 14;
    /** A rejected candidate takes about as long as this many vertices and operands take to evaluate. */
    private static final int COST_OF_CANDIDATE = 50;

    final IncrementalValues values;
    final RandomStream random = new RandomStream();
    /** The flows that this process does not fire, because they are leapt over. */
    final boolean[] suspended;

    /** The times at which individuals leave after a duration, or null if the model has none. */
    final @Nullable ExitSchedule exits;

    private final JumpGraph graph;
    private final FlowTable flows;
    private final RateTree tree;
    private final JumpWatcher watcher;
    private final double[] v;
    private final int[] state;
    private final int timeOffset;
    private final int breakpoint;
    private final boolean thins;
    private final boolean checksEveryJump;
    private final int maxRejections;
    private final TimeGrid times;
    private final double span;

    private double time;
    /** The time of the next candidate, or NaN if none has been drawn. */
    private double next;

    private double window;
    private double horizon;
    private int rejections;
    private long jumps;
    private boolean refreshing;
    private int badFlow;
    private double badRate;

    GraphJumpProcess(JumpGraph graph, double[] registers) {
        this.graph = graph;
        StateLayout stateLayout = graph.jumpRegisters.stateLayout();
        flows = graph.flows;
        v = registers;
        values = new IncrementalValues(graph.dependents, stateLayout::offsetOfVariable, this);
        exits = graph.durations.stays().isEmpty() ? null : new ExitSchedule(graph.durations, random);
        tree = new RateTree(flows.size());
        suspended = new boolean[flows.size()];
        watcher = new JumpWatcher(graph, registers);
        state = stateLayout.layout().offsetOf(graph.jumpRegisters.compartments());
        timeOffset = stateLayout.layout().offsetOf(stateLayout.time());
        breakpoint = stateLayout.layout().offsetOf(stateLayout.breakpoint());
        thins = graph.jumpRegisters.variesWithTime();
        checksEveryJump = !graph.jumpRegisters.conditionsMixingTime().isEmpty();
        maxRejections = Math.max(4, graph.graph.cost() / COST_OF_CANDIDATE);
        times = stateLayout.experiment().times();
        span = times.span();
    }

    double time() {
        return time;
    }

    long jumps() {
        return jumps;
    }

    /** Begins a member whose starting values are in the registers. */
    void start() {
        window = span / 100;
        jumps = 0;
        Arrays.fill(suspended, false);
        load();
    }

    /** Takes the time, the state and the constants from the registers, after a breakpoint. */
    void load() {
        time = v[timeOffset];
        for (int i = 0; i < state.length; i++) {
            values.setState(i, v[state[i]]);
        }
        watcher.restart(time);
        refresh();
        watcher.restart(time);
    }

    /** Copies the time and the state to the registers. */
    void store() {
        v[timeOffset] = time;
        for (int i = 0; i < state.length; i++) {
            v[state[i]] = values.state(i);
        }
    }

    /** Brings the metrics up to date, before the driver or a leap changes the state. */
    void flush() {
        watcher.flush(values, time);
    }

    boolean needsTriggerCheck() {
        return checksEveryJump || watcher.hasTriggerChanged();
    }

    /** Computes all rates again, for a new window. Waiting times are memoryless, so the next candidate is discarded. */
    void refresh() {
        double minWindow = Math.abs(time) * 0x1p-51 + 1e-300;
        window = Math.max(window, minWindow);
        refreshUntil(time + window);
        while (thins && badFlow >= 0 && window > minWindow) {
            window /= 2;
            refreshUntil(time + window);
        }
        values.setTime(time);
        for (int flow = 0; thins && flow < graph.rates.length; flow++) {
            checked(flow, values.get(graph.rates[flow]));
        }
    }

    /** The same for a window that ends at a given time. */
    void refreshUntil(double end) {
        horizon = thins ? Math.min(end, v[breakpoint]) : Double.POSITIVE_INFINITY;
        v[graph.windowStart] = time;
        v[graph.windowEnd] = horizon;
        values.loadInputs(v, 0);
        refreshing = true;
        values.refresh();
        refreshing = false;
        rejections = 0;
        badFlow = -1;
        for (int flow = 0; flow < suspended.length; flow++) {
            double bound = checked(flow, values.get(graph.upperBounds[flow]));
            tree.reset(flow, suspended[flow] ? 0 : bound);
        }
        next = Double.NaN;
    }

    @Override
    public void changed(int root, double before, double after) {
        if (root >= suspended.length) {
            watcher.changed(root - suspended.length, before, after, time);
        } else if (!refreshing && !suspended[root]) {
            tree.set(root, checked(root, after));
        }
    }

    /** Returns a rate without its round-off below 0. An invalid one counts as 0, and stops the process. */
    double checked(int flow, double rate) {
        if (rate >= 0 && rate < Double.MAX_VALUE) {
            return rate;
        }
        if (!(rate < 0 && rate >= -JumpRegisters.ROUND_OFF)) {
            badFlow = flow;
            badRate = rate;
        }
        return 0;
    }

    boolean hasBadRate() {
        return badFlow >= 0;
    }

    String describeBadRate() {
        return MemberFailure.badRate(flows.name(badFlow), badRate);
    }

    /** Fires flows until a time, or until the member has taken a number of jumps in all. */
    Stop advance(double limit, long maxJumps) {
        while (jumps < maxJumps) {
            if (thins && (badFlow >= 0 || time >= horizon || rejections > maxRejections) && time < limit) {
                window = rejections > maxRejections
                        ? (horizon - v[graph.windowStart]) / 2
                        : 2 * rejections < maxRejections ? Math.min(span, 2 * window) : window;
                MemberRunner.checkCancelled();
                refresh();
            }
            if (badFlow >= 0 && (!thins || time < limit)) {
                return Stop.BAD_RATE;
            }
            if (Double.isNaN(next)) {
                double total = tree.total();
                next = total > 0 ? time + ExponentialSampler.draw(random) / total : Double.POSITIVE_INFINITY;
            }
            double until = Math.min(next, Math.min(limit, horizon));
            if (exits != null && exits.nextTime() <= times.plusRoundOff(until)) {
                time = Math.max(time, Math.min(until, exits.nextTime()));
                fireDueExits(exits);
                if (needsTriggerCheck()) {
                    return Stop.TRIGGER;
                }
                continue;
            }
            time = until;
            if (time >= limit) {
                return Stop.LIMIT;
            }
            if (time < horizon) {
                next = Double.NaN;
                int flow = tree.pick(random.uniform());
                if (thins && !isAccepted(flow)) {
                    if (badFlow >= 0) {
                        return Stop.BAD_RATE;
                    }
                    rejections++;
                } else {
                    fire(flow);
                    if (needsTriggerCheck()) {
                        return Stop.TRIGGER;
                    }
                }
            }
        }
        return Stop.LIMIT;
    }

    /**
     * Those who are due at the same time all leave before anything else happens. The rates change, so the next
     * candidate is discarded.
     */
    private void fireDueExits(ExitSchedule schedule) {
        while (schedule.nextTime() <= times.plusRoundOff(time)) {
            DurationTable.Exit exit = schedule.takeNext();
            fire(flows.firstRows[exit.flow] + exit.element);
            // A flow that leads back to its own compartment changes no count there.
            for (int target : exit.targets) {
                schedule.follow(target, values.state(target), time);
            }
        }
        next = Double.NaN;
    }

    private boolean isAccepted(int flow) {
        values.setTime(time);
        return random.uniform() * tree.rate(flow) < checked(flow, values.get(graph.rates[flow]));
    }

    private void fire(int flow) {
        watcher.pass(values, time);
        values.apply(graph.changes, flow);
        for (int i = flows.starts[flow]; exits != null && i < flows.starts[flow + 1]; i++) {
            exits.follow(flows.elements[i], values.state(flows.elements[i]), time);
        }
        if (++jumps % CANCELLATION_INTERVAL == 0) {
            MemberRunner.checkCancelled();
        }
    }
}
