package dev.horde.simulation.course;

import static java.util.Objects.requireNonNull;

import dev.horde.simulation.engine.Draws;
import dev.horde.simulation.engine.Experiment;
import dev.horde.simulation.engine.Failure;
import dev.horde.simulation.engine.Outcomes;
import dev.horde.simulation.input.Numbers;
import dev.horde.simulation.kernel.Frame;
import dev.horde.simulation.kernel.Kernel;
import dev.horde.simulation.kernel.Layout;
import dev.horde.simulation.kernel.Vectors;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Takes members through their lanes on one thread: starts them, carries out their events, records their outputs and ends
 * them. The engine moves time and state between stops. Sets of lanes are bit masks.
 */
public final class Course {
    private static final int MOST_EVENT_ROUNDS = 1000;
    private static final int MOST_KNOWN_STOPS = 100_000;

    private final Script script;
    private final Experiment experiment;
    private final Frame frame;
    private final double[] v;
    private final Roster roster;
    private final int lanes;
    private final int time;
    private final int stop;
    private final int nextOutput;
    private final int[] state;
    private final int[] outputs;
    private final int[] parametersInUse;
    private final int[] parameterRows;
    private final double[] outputTimes;
    private final int[] members;
    private final int[] recorded;
    private final double[][] cells;
    private final Map<Double, Double> knownStops = new HashMap<>();
    private double[] parameters = {};
    private @Nullable Draws draws;
    private long active;

    public Course(Script script) {
        this.script = script;
        Plan plan = script.plan;
        Layout layout = plan.layout();
        experiment = plan.experiment();
        frame = layout.newFrame();
        v = frame.reals;
        lanes = layout.lanes();
        roster = new Roster(experiment.cells(), lanes);
        time = layout.at(plan.time());
        stop = layout.at(plan.stop());
        nextOutput = layout.at(plan.nextOutput());
        state = layout.at(plan.state().subList(0, plan.model().compartments().size()));
        outputs = layout.at(plan.outputRows());
        parametersInUse = plan.constants().parametersInUse();
        parameterRows = IntStream.of(parametersInUse)
                .map(p -> layout.at(plan.constants().row(p)))
                .toArray();
        outputTimes = DoubleStream.concat(
                        experiment.times().outputs().stream().mapToDouble(t -> t),
                        DoubleStream.of(Double.POSITIVE_INFINITY))
                .toArray();
        members = new int[lanes];
        recorded = new int[lanes];
        cells = new double[lanes][];
        for (int lane = 0; lane < lanes; lane++) {
            v[layout.at(plan.laneBit()) + lane] = Double.longBitsToDouble(1L << lane);
        }
    }

    public Frame frame() {
        return frame;
    }

    public void open(double[] scenario, int firstMember, int count, Outcomes outcomes) {
        parameters = scenario.clone();
        draws = new Draws(experiment, scenario);
        knownStops.clear();
        roster.open(firstMember, count, outcomes);
        active = 0;
    }

    /** The lanes in which a member is under way. */
    public long active() {
        return active;
    }

    public int member(int lane) {
        return members[lane];
    }

    /** Starts the next member and brings it through the events at the start. Gives its lane, or -1 if none can start now. */
    public int startNext() {
        while (Long.bitCount(active) < lanes && roster.canStart()) {
            int lane = Long.numberOfTrailingZeros(~active);
            active |= 1L << lane;
            members[lane] = roster.start();
            cells[lane] = roster.row(members[lane]);
            recorded[lane] = 0;
            v[nextOutput + lane] = outputTimes[0];
            requireNonNull(draws).draw(members[lane], parameters);
            for (int i = 0; i < parameterRows.length; i++) {
                v[parameterRows[i] + lane] = parameters[parametersInUse[i]];
            }
            script.start.runLane(frame, lane);
            if (acceptState(lane, true) && arrive(lane)) {
                return lane;
            }
        }
        return -1;
    }

    /**
     * Carries out the events that are due at the lane's time, and finds its next stop. At the end of time it finishes the
     * member. Gives whether the member goes on.
     */
    public boolean arrive(int lane) {
        script.refresh.runLane(frame, lane);
        for (int round = 0; script.due.length > 0 && fireEvents(lane); round++) {
            if (!acceptState(lane, false)) {
                return false;
            }
            if (round > MOST_EVENT_ROUNDS) {
                return fail(lane, Failure.Cause.EVENT_LOOP, "events keep setting each other off");
            }
            script.refresh.runLane(frame, lane);
        }
        script.follow.runLane(frame, lane);
        if (v[time + lane] >= experiment.times().end()) {
            finish(lane);
            return false;
        }
        if (!script.timetable.isEmpty()) {
            v[stop + lane] = Math.min(v[stop + lane], nextSwitch(lane));
        }
        return true;
    }

    private boolean fireEvents(int lane) {
        script.look.runLane(frame, lane);
        boolean any = false;
        for (int event = 0; event < script.due.length; event++) {
            if (v[script.due[event] + lane] != 0) {
                if (!any) {
                    // The state that sets an event off counts for peaks and first times, though the event undoes it.
                    script.follow.runLane(frame, lane);
                }
                script.events.get(event).runLane(frame, lane);
                any = true;
            }
        }
        return any;
    }

    private double nextSwitch(int lane) {
        double now = v[time + lane];
        if (script.timetable.isSameForAllMembers() && knownStops.size() < MOST_KNOWN_STOPS) {
            return knownStops.computeIfAbsent(
                    now,
                    from -> script.timetable.nextChange(
                            frame, lane, from, experiment.times().end()));
        }
        return script.timetable.nextChange(frame, lane, now, v[stop + lane]);
    }

    /** Where individuals are counted, a start must be whole, and what an event sets is rounded. */
    private boolean acceptState(int lane, boolean starting) {
        for (int i = 0; i < state.length; i++) {
            double value = v[state[i] + lane];
            if (!Double.isFinite(value)) {
                return fail(
                        lane,
                        Double.isNaN(value) ? Failure.Cause.UNDEFINED : Failure.Cause.BLEW_UP,
                        name(i) + (Double.isNaN(value) ? " is not a number" : " is infinite"));
            }
            if (script.wholeNumbers) {
                if (!Counts.isWhole(starting ? value : Math.rint(value))) {
                    return fail(
                            lane,
                            Failure.Cause.BAD_COUNT,
                            name(i) + " is " + Numbers.rounded(value, 12) + ", which is not a count");
                }
                v[state[i] + lane] = Math.rint(value) + 0.0;
            }
        }
        return true;
    }

    private String name(int compartment) {
        return script.plan.model().compartments().get(compartment).name();
    }

    /** Records the outputs before a time, up to which the state stands still. */
    public void recordBefore(int lane, double until) {
        while (v[nextOutput + lane] < until) {
            script.observe.runLane(frame, lane);
            record(lane);
        }
    }

    /** Records what a kernel from {@link Plan#observing} has worked out, and gives the next output time. */
    public double record(int lane) {
        double[] row = cells[lane];
        int done = recorded[lane]++;
        for (int i = 0; i < outputs.length; i++) {
            row[done * outputs.length + i] = v[outputs[i] + lane];
        }
        double next = outputTimes[done + 1];
        v[nextOutput + lane] = next;
        return next;
    }

    private void finish(int lane) {
        if (!acceptState(lane, false)) {
            return;
        }
        recordBefore(lane, Double.POSITIVE_INFINITY);
        script.measure.runLane(frame, lane);
        double[] row = cells[lane];
        for (int i = 0; i < script.metrics.length; i++) {
            row[row.length - script.metrics.length + i] = v[script.metrics[i] + lane];
        }
        end(lane, null);
    }

    /** Ends the lane's member as failed. Gives false, for "does not go on". */
    public boolean fail(int lane, Failure.Cause cause, String detail) {
        end(lane, Failure.at(v[time + lane], cause, detail));
        return false;
    }

    private void end(int lane, @Nullable Failure failure) {
        active &= ~(1L << lane);
        roster.end(members[lane], failure);
    }

    /** Runs a kernel for these lanes, and for others too where that is quicker. */
    public void run(Kernel kernel, long which) {
        int reach = reach(which);
        if (Long.bitCount(which) * 4 > reach) {
            kernel.runLanes(frame, reach);
            return;
        }
        for (long left = which; left != 0; left &= left - 1) {
            kernel.runLane(frame, Long.numberOfTrailingZeros(left));
        }
    }

    /** Those of these lanes in which a kernel has set a {@link Plan#flag}. */
    public long flagged(int row, long among) {
        long flags = 0;
        for (int lane = 0; lane < lanes; lane++) {
            flags |= Double.doubleToRawLongBits(v[row + lane]);
        }
        return flags & among;
    }

    private int reach(long which) {
        return Math.min(lanes, (Long.SIZE - Long.numberOfLeadingZeros(which) + Vectors.WIDEST - 1) & -Vectors.WIDEST);
    }
}
