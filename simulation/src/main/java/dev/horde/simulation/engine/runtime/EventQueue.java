package dev.horde.simulation.engine.runtime;

import dev.horde.simulation.codegen.RegisterFile;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.random.RandomStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The queue, for each lane, of the events that have been triggered but not yet executed. Among the events that are due,
 * the one with the highest priority goes first, and ties are broken at random, as SBML requires. Events without a
 * priority follow, in the order in which they were triggered.
 */
final class EventQueue {
    record Entry(int event, double time, double[] remembered) {}

    private static final long TIE_BREAK_PURPOSE = RandomStream.purpose("events");
    private static final int MAX_PENDING = 100_000;

    private final List<EventKernels> events;
    private final RegisterFile registers;
    private final List<List<Entry>> pending;
    private final List<RandomStream> tieBreakers;

    EventQueue(List<EventKernels> events, RegisterFile registers, int lanes) {
        this.events = events;
        this.registers = registers;
        pending = Stream.<List<Entry>>generate(ArrayList::new).limit(lanes).toList();
        tieBreakers = Stream.generate(RandomStream::new).limit(lanes).toList();
    }

    void clear(int lane, long seed, int member) {
        if (!events.isEmpty()) {
            pending.get(lane).clear();
            tieBreakers.get(lane).start(seed, member, TIE_BREAK_PURPOSE);
        }
    }

    /**
     * Updates the queue from the last check of the triggers. Returns an error message if the member cannot continue,
     * and null otherwise.
     */
    @Nullable
    String update(int lane, double now) {
        double[] v = registers.reals;
        List<Entry> entries = pending.get(lane);
        entries.removeIf(entry -> !events.get(entry.event).timing().persistent()
                && v[events.get(entry.event).conditionValue() + lane] == 0);
        for (int i = 0; i < events.size(); i++) {
            EventKernels event = events.get(i);
            if (v[event.due() + lane] == 0) {
                continue;
            }
            event.onTrigger().runLane(registers, lane);
            double delay = v[event.delay() + lane];
            if (!(delay >= 0)) {
                return "the delay of event " + (i + 1) + " is "
                        + (delay < 0 ? NumberText.rounded(delay, 6) : "not a number");
            }
            entries.add(new Entry(
                    i,
                    now + delay,
                    IntStream.of(event.remembered())
                            .mapToDouble(register -> v[register + lane])
                            .toArray()));
        }
        return entries.size() > MAX_PENDING
                ? "over " + NumberText.grouped(MAX_PENDING) + " delayed events are pending"
                : null;
    }

    /** Removes and returns the next event to execute, or returns null if none is due by {@code until}. */
    @Nullable
    Entry poll(int lane, double until) {
        List<Entry> entries = pending.get(lane);
        int best = -1;
        double highest = 0;
        int ties = 0;
        for (int i = 0; i < entries.size(); i++) {
            if (entries.get(i).time > until) {
                continue;
            }
            EventKernels event = events.get(entries.get(i).event);
            if (event.timing().priority().isEmpty()) {
                best = best < 0 ? i : best;
                continue;
            }
            event.computePriority().runLane(registers, lane);
            double priority = registers.reals[event.priority() + lane];
            if (ties == 0 || priority > highest) {
                best = i;
                highest = priority;
                ties = 1;
            } else if (priority == highest && tieBreakers.get(lane).uniformInt(++ties) == 0) {
                best = i;
            }
        }
        return best < 0 ? null : entries.remove(best);
    }

    double nextTime(int lane) {
        double next = Double.POSITIVE_INFINITY;
        for (Entry entry : pending.get(lane)) {
            next = Math.min(next, entry.time);
        }
        return next;
    }

    /** Returns the time and the remembered values of each pending entry of one event. */
    double[] save(int lane, int event) {
        return pending.get(lane).stream()
                .filter(entry -> entry.event == event)
                .flatMapToDouble(
                        entry -> DoubleStream.concat(DoubleStream.of(entry.time), DoubleStream.of(entry.remembered)))
                .toArray();
    }

    /** Adds the entries that {@link #save} has returned. The queue is then in the order of their times. */
    void restore(int lane, int event, double[] saved) {
        int width = 1 + events.get(event).remembered().length;
        for (int first = 0; first < saved.length; first += width) {
            pending.get(lane).add(new Entry(event, saved[first], Arrays.copyOfRange(saved, first + 1, first + width)));
        }
        pending.get(lane).sort(Comparator.comparingDouble(Entry::time));
    }
}
