package dev.horde.simulation.engine.ode;

import dev.horde.simulation.engine.runtime.DelayLowering;
import dev.horde.simulation.engine.runtime.DurationTable;
import dev.horde.simulation.engine.runtime.MemberDriver;
import dev.horde.simulation.engine.runtime.StateLayout;
import dev.horde.simulation.model.ParameterFunction;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/**
 * The part of fixed durations that their delay equations leave out: amounts that enter all at once, at the start, by an
 * event or from another such stay. Each leaves all at once too, less what the other exits have taken.
 */
final class FixedStays {
    /** A cumulative hazard that nobody survives. */
    private static final double CERTAIN_LOSS = 800;

    /**
     * A compartment is the difference of what has entered and left, so it keeps the solver's error from when it was
     * fuller. Each time that it has fallen by this factor, it is computed again from the history.
     */
    private static final double FALL_BEFORE_CORRECTION = 30;

    /** The four-point Gauss-Legendre rule on the interval from 0 to 1. */
    private static final double[] GAUSS_NODES = {
        0.06943184420297371, 0.33000947820757187, 0.6699905217924281, 0.9305681557970263
    };

    private static final double[] GAUSS_WEIGHTS = {
        0.17392742256872692, 0.32607257743127305, 0.32607257743127305, 0.17392742256872692
    };

    private record Impulse(double due, double amount, double hazardAtEntry) {}

    /** One element with a fixed duration. Its hazard has the offset and the position -1 if it has none. */
    private static final class Stay {
        final DurationTable.Exit exit;
        final Deque<Impulse> impulses = new ArrayDeque<>();
        int state;
        int hazard = -1;
        int inflowInHistory;
        int hazardInHistory = -1;
        double length;
        double highest;

        Stay(DurationTable.Exit exit) {
            this.exit = exit;
        }
    }

    private final MemberDriver driver;
    private final History history;

    private final DurationTable table;
    private final ParameterFunction<double[][][]> arguments;
    private final List<Stay> stays = new ArrayList<>();
    private final double[] v;
    private final int time;
    private final int[] state;

    FixedStays(StateLayout stateLayout, DelayKernels kernels, MemberDriver driver, History history) {
        this.driver = driver;
        this.history = history;

        v = driver.registers().reals;
        time = stateLayout.layout().offsetOf(stateLayout.time());
        state = stateLayout.layout().offsetOf(stateLayout.state());
        List<DelayLowering.FixedStay> lowered = stateLayout.lowered().fixedStays();
        table = new DurationTable(
                stateLayout.model(),
                lowered.stream().map(DelayLowering.FixedStay::flow).toList());
        arguments = table.newArguments();
        int[] firstElements = stateLayout.model().firstElements();
        for (DurationTable.Stay element : table.stays()) {
            Stay stay = new Stay(element.exits().get(0));
            DelayLowering.FixedStay family = lowered.get(stay.exit.flow);
            stay.state = state[element.element()];
            stay.inflowInHistory = kernels.firstElements[family.inflow()] + stay.exit.element;
            if (family.hazard().isPresent()) {
                stay.hazard = state[firstElements[family.hazard().getAsInt()] + stay.exit.element];
                stay.hazardInHistory = kernels.firstElements[family.inflow() + 1] + stay.exit.element;
            }
            stays.add(stay);
        }
    }

    void start() {
        double[][][] lengths = arguments.at(driver.parameters());
        for (Stay stay : stays) {
            stay.length = lengths[stay.exit.flow][stay.exit.element][0];
            stay.highest = 0;
            stay.impulses.clear();
            enter(stay, v[stay.state]);
        }
    }

    private void enter(Stay stay, double amount) {
        if (amount != 0) {
            stay.impulses.add(new Impulse(v[time] + stay.length, amount, hazard(stay)));
        }
    }

    private double hazard(Stay stay) {
        return stay.hazard < 0 ? 0 : v[stay.hazard];
    }

    private double survivors(Stay stay, Impulse impulse) {
        return impulse.amount * StrictMath.exp(impulse.hazardAtEntry - hazard(stay));
    }

    /** The time at which the next impulse leaves. */
    double nextExit() {
        double next = Double.POSITIVE_INFINITY;
        for (Stay stay : stays) {
            next = stay.impulses.isEmpty() ? next : Math.min(next, stay.impulses.getFirst().due);
        }
        return next;
    }

    /** Moves on the impulses that are due, and returns whether there were any. */
    boolean reach(double roundOff) {
        boolean moved = false;
        for (Stay stay : stays) {
            stay.highest = Math.max(stay.highest, Math.abs(v[stay.state]));
            while (!stay.impulses.isEmpty() && stay.impulses.getFirst().due <= v[time] + roundOff) {
                leave(stay, survivors(stay, stay.impulses.removeFirst()));
                moved = true;
            }
            if (Math.abs(v[stay.state]) * FALL_BEFORE_CORRECTION < stay.highest) {
                v[stay.state] = fromHistory(stay, roundOff);
                stay.highest = Math.abs(v[stay.state]);
            }
        }
        return moved;
    }

    private void leave(Stay stay, double amount) {
        v[stay.state] -= amount;
        for (int k = 0; k < stay.exit.targets.length; k++) {
            int target = stay.exit.targets[k];
            v[state[target]] += amount * stay.exit.gains[k];
            if (table.stayOf(target) >= 0) {
                enter(stays.get(table.stayOf(target)), amount * stay.exit.gains[k]);
            }
        }
    }

    /**
     * Those who have entered within one duration, and have survived. A piece of the history that only round-off puts
     * within the duration is left out, since a growing epidemic would make a wave of that remainder.
     */
    private double fromHistory(Stay stay, double roundOff) {
        double sum = 0;
        for (Impulse impulse : stay.impulses) {
            sum += survivors(stay, impulse);
        }
        double since = v[time] - stay.length;
        for (int piece = history.indexAt(since), last = history.indexAt(v[time]); piece <= last; piece++) {
            double from = Math.max(since, history.from(piece));
            double width = history.to(piece) - from;
            if (history.from(piece) == Double.NEGATIVE_INFINITY || history.to(piece) <= since + roundOff) {
                continue;
            }
            for (int node = 0; node < GAUSS_NODES.length; node++) {
                double at = from + GAUSS_NODES[node] * width;
                double survival = stay.hazard < 0
                        ? 1
                        : StrictMath.exp(history.value(piece, stay.hazardInHistory, at) - hazard(stay));
                sum += GAUSS_WEIGHTS[node] * width * survival * history.value(piece, stay.inflowInHistory, at);
            }
        }
        return sum;
    }

    /** Executes an event. What it adds has just entered, and what it removes comes from all in proportion. */
    void execute(Runnable event) {
        double[] before = stays.stream().mapToDouble(stay -> v[stay.state]).toArray();
        event.run();
        for (int i = 0; i < before.length; i++) {
            Stay stay = stays.get(i);
            double after = v[stay.state];
            if (after < before[i] && before[i] > 0) {
                v[stay.hazard] += after > 0 ? Math.min(CERTAIN_LOSS, StrictMath.log(before[i] / after)) : CERTAIN_LOSS;
                enter(stay, Math.min(0, after));
            } else {
                enter(stay, after - before[i]);
            }
        }
    }
}
