package dev.horde.simulation.engine.jump;

import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.engine.runtime.DurationTable;
import dev.horde.simulation.model.ParameterFunction;
import dev.horde.simulation.random.RandomStream;
import java.util.Arrays;
import java.util.List;

/**
 * The time at which each individual in a compartment with a duration is due to leave. Each element of the state has a
 * binary heap, and a tournament tree finds the earliest of all. Individuals are alike to every other flow, which takes
 * one at random.
 */
final class ExitSchedule {
    private static final int MAX_WAITING = 20_000_000;

    private final DurationTable table;
    private final ParameterFunction<double[][][]> argumentsAt;
    private final RandomStream random;
    private final double[][] times;
    private final int[][] exits;
    private final int[] sizes;

    /**
     * Node i has the stay that is due first among those of nodes 2i and 2i + 1. The stays themselves are the leaves.
     */
    private final int[] earliest;

    private double[][][] arguments = {};
    private int waiting;

    ExitSchedule(DurationTable table, RandomStream random) {
        this.table = table;
        this.random = random;
        argumentsAt = table.newArguments();
        sizes = new int[table.stays().size()];
        times = new double[sizes.length][0];
        exits = new int[sizes.length][0];
        earliest = new int[2 * sizes.length];
    }

    /** Begins a member, with nobody waiting. */
    void clear(double[] parameters) {
        arguments = argumentsAt.at(parameters);
        waiting = 0;
        Arrays.fill(sizes, 0);
        for (int node = earliest.length - 1; node > 0; node--) {
            earliest[node] = node >= sizes.length ? node - sizes.length : earliest[2 * node];
        }
    }

    /** Returns the time and the exit of each individual in a stay, one after another. */
    double[] save(int stay) {
        double[] saved = new double[2 * sizes[stay]];
        for (int i = 0; i < sizes[stay]; i++) {
            saved[2 * i] = times[stay][i];
            saved[2 * i + 1] = exits[stay][i];
        }
        return saved;
    }

    /** Fills an empty stay with what {@link #save} has returned. */
    void restore(int stay, double[] saved) {
        for (int i = 0; i < saved.length; i += 2) {
            insert(stay, saved[i], (int) saved[i + 1]);
        }
        updateTree(stay);
    }

    /** The time of the next exit. */
    double nextTime() {
        return firstTime(earliest[1]);
    }

    /** Removes the individual who is due first, and returns the exit that they take. */
    DurationTable.Exit takeNext() {
        int stay = earliest[1];
        DurationTable.Exit exit = table.stays().get(stay).exits().get(exits[stay][0]);
        remove(stay, 0);
        updateTree(stay);
        return exit;
    }

    /** Follows a change in an element's count: any more have just entered, and any fewer have been taken at random. */
    void follow(int element, double count, double now) {
        int stay = table.stayOf(element);
        if (stay < 0 || count == sizes[stay]) {
            return;
        }
        if (count - sizes[stay] + waiting > MAX_WAITING) {
            InvalidInputException.throwIfAbove(
                    count - sizes[stay] + waiting,
                    MAX_WAITING,
                    "individuals in compartments with a duration",
                    table.stays().get(stay).exits().get(0).duration.span(),
                    "use the binomial engine");
        }
        while (sizes[stay] > Math.max(0, count)) {
            remove(stay, random.uniformInt(sizes[stay]));
        }
        while (sizes[stay] < count) {
            enter(stay, now);
        }
        updateTree(stay);
    }

    /** Of several durations, the shortest decides. If they are equal, the flow that is listed first does. */
    private void enter(int stay, double now) {
        List<DurationTable.Exit> all = table.stays().get(stay).exits();
        double shortest = Double.POSITIVE_INFINITY;
        int chosen = 0;
        for (int i = 0; i < all.size(); i++) {
            DurationTable.Exit exit = all.get(i);
            double length = exit.duration.draw(arguments[exit.flow][exit.element], random);
            chosen = length < shortest ? i : chosen;
            shortest = Math.min(shortest, length);
        }
        insert(stay, now + shortest, chosen);
    }

    private void insert(int stay, double time, int exit) {
        if (sizes[stay] == times[stay].length) {
            times[stay] = Arrays.copyOf(times[stay], sizes[stay] + sizes[stay] / 2 + 4);
            exits[stay] = Arrays.copyOf(exits[stay], times[stay].length);
        }
        waiting++;
        place(stay, sizes[stay]++, time, exit);
    }

    private void remove(int stay, int position) {
        waiting--;
        int last = --sizes[stay];
        if (position < last) {
            place(stay, position, times[stay][last], exits[stay][last]);
        }
    }

    /** Puts an individual in a vacant position of a heap, and moves them up or down to where they belong. */
    private void place(int stay, int vacant, double time, int exit) {
        double[] heap = times[stay];
        int at = vacant;
        while (true) {
            int child = 2 * at + 2 < sizes[stay] && heap[2 * at + 2] < heap[2 * at + 1] ? 2 * at + 2 : 2 * at + 1;
            int next = at > 0 && time < heap[(at - 1) / 2]
                    ? (at - 1) / 2
                    : child < sizes[stay] && heap[child] < time ? child : at;
            if (next == at) {
                break;
            }
            heap[at] = heap[next];
            exits[stay][at] = exits[stay][next];
            heap[next] = time;
            at = next;
        }
        heap[at] = time;
        exits[stay][at] = exit;
    }

    private double firstTime(int stay) {
        return sizes[stay] == 0 ? Double.POSITIVE_INFINITY : times[stay][0];
    }

    private void updateTree(int stay) {
        for (int node = (stay + sizes.length) / 2; node > 0; node /= 2) {
            int left = earliest[2 * node];
            int right = earliest[2 * node + 1];
            earliest[node] = firstTime(right) < firstTime(left) ? right : left;
        }
    }
}
