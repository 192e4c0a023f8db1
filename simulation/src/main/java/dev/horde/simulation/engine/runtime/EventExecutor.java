package dev.horde.simulation.engine.runtime;

import dev.horde.simulation.codegen.RegisterFile;
import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.engine.MemberFailure;
import dev.horde.simulation.engine.MemberWarning;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.model.TimeGrid;
import java.util.Arrays;

/** Executes the events that are due at a member's breakpoint, and warns of events that pile up (Zeno behaviour). */
final class EventExecutor {
    private static final int MAX_EVENTS_AT_ONCE = 10_000;

    /** Events pile up if a condition triggers again within this fraction of the time since the start. */
    private static final double PILE_UP_FRACTION = 1e-7;

    private final MemberDriver driver;
    private final DriverKernels kernels;
    private final RegisterFile registers;
    private final double[] v;

    private final TimeGrid times;
    final EventQueue queue;
    private final int time;

    /** For each lane and event, the time at which it last happened. */
    private final double[][] lastTimes;

    EventExecutor(MemberDriver driver, DriverKernels kernels, RegisterFile registers) {
        this.driver = driver;
        this.kernels = kernels;
        this.registers = registers;

        v = registers.reals;
        StateLayout stateLayout = kernels.stateLayout;
        RegisterLayout layout = stateLayout.layout();
        times = stateLayout.experiment().times();
        queue = new EventQueue(kernels.events, registers, layout.lanes());
        time = layout.offsetOf(stateLayout.time());

        lastTimes = new double[layout.lanes()][kernels.events.size()];
    }

    /** Prepares a lane for a new member. */
    void start(int lane, int member) {
        queue.clear(lane, driver.seed(), member);
        Arrays.fill(lastTimes[lane], Double.NEGATIVE_INFINITY);
    }

    /** Executes events one at a time, since each may trigger or cancel others. Returns whether the member continues. */
    boolean executeDue(int lane) {
        double now = v[time + lane];
        for (int fired = 0; ; fired++) {
            kernels.checkTriggers.runLane(registers, lane);
            String error = queue.update(lane, now);
            if (error != null) {
                return driver.fail(lane, MemberFailure.Cause.BAD_SETTING, error);
            }
            EventQueue.Entry next = queue.poll(lane, times.plusRoundOff(now));
            if (next == null) {
                driver.breakpoints.stopAt(lane, queue.nextTime(lane));
                return true;
            }
            if (fired > MAX_EVENTS_AT_ONCE + kernels.events.size()) {
                return driver.fail(lane, MemberFailure.Cause.EVENT_LOOP, "events keep triggering each other");
            }
            if (fired == 0) {
                // The state that triggers an event counts for peaks and first times, even if the event changes it.
                kernels.updateTrackers.runLane(registers, lane);
            }
            if (next.remembered().length > 0) {
                kernels.events.get(next.event()).restoreRemembered(registers, lane, next.remembered());
                kernels.refreshConstants.runLane(registers, lane);
            }
            checkForPileUp(lane, next.event(), now);
            if (!driver.executeEvent(lane, next.event())) {
                return false;
            }
            kernels.refreshConstants.runLane(registers, lane);
        }
    }

    /** Checks the triggers without executing anything, and returns whether that has triggered an event. */
    boolean isAnyDue(int lane) {
        kernels.checkTriggers.runLane(registers, lane);
        return kernels.events.stream().anyMatch(event -> v[event.due() + lane] != 0);
    }

    /** Counts change in jumps, so a condition on them can trigger at any interval without harm. */
    private void checkForPileUp(int lane, int event, double now) {
        double interval = now - lastTimes[lane][event];
        lastTimes[lane][event] = now;
        if (interval > 0
                && interval < PILE_UP_FRACTION * (now - times.start())
                && !kernels.counts[0]
                && kernels.stateLayout.model().events().get(event).condition().uses(VariableKind.STATE)) {
            driver.warn(
                    lane,
                    MemberWarning.Kind.EVENTS_PILE_UP,
                    () -> "Event " + (event + 1)
                            + " happens at ever shorter intervals near t = " + NumberText.rounded(now, 6)
                            + ". Once they are too short to resolve it can stop happening, and later results are then wrong."
                            + " Add a rule for coming to rest, or leave a gap between the thresholds of opposite events.");
        }
    }
}
