package dev.horde.simulation.engine.jump;

import dev.horde.simulation.graph.GraphValues;
import java.util.Arrays;

/** Follows the triggers, peaks, first times and integrals of a member of a {@link JumpGraph}, in its registers. */
final class JumpWatcher {
    private final JumpGraph.Watched[] steady;
    private final JumpGraph.Watched[] varying;
    private final double[] v;
    /** For each steady element, the time up to which it has been integrated. */
    private final double[] integratedUntil;

    /** The time up to which the elements that vary with time have been followed. */
    private double passedUntil;

    private boolean triggerChanged;

    JumpWatcher(JumpGraph graph, double[] registers) {
        steady = graph.steady.toArray(JumpGraph.Watched[]::new);
        varying = graph.varying.toArray(JumpGraph.Watched[]::new);
        v = registers;
        integratedUntil = new double[steady.length];
    }

    /** Begins again after a breakpoint, which the driver has handled. */
    void restart(double time) {
        Arrays.fill(integratedUntil, time);
        passedUntil = time;
        triggerChanged = false;
    }

    boolean hasTriggerChanged() {
        return triggerChanged;
    }

    void changed(int index, double before, double after, double time) {
        JumpGraph.Watched watched = steady[index];
        switch (watched.watch()) {
            case TRIGGER -> triggerChanged |= before != after;
            case FIRST_TIME -> v[watched.time()] = after != 0 ? Math.min(v[watched.time()], time) : v[watched.time()];
            case PEAK -> offerPeak(watched, after, time);
            case INTEGRAL -> integrate(index, before, time);
        }
    }

    /** Brings the integrals up to a time. */
    void flush(GraphValues values, double time) {
        pass(values, time);
        for (int i = 0; i < steady.length; i++) {
            if (steady[i].watch() == JumpGraph.Watch.INTEGRAL) {
                integrate(i, values.get(steady[i].vertex()), time);
            }
        }
    }

    private void integrate(int index, double value, double time) {
        if (time > integratedUntil[index]) {
            v[steady[index].value()] += value * (time - integratedUntil[index]);
            integratedUntil[index] = time;
        }
    }

    /** Follows what varies with time up to a change of the state. Integrals use Simpson's rule. */
    void pass(GraphValues values, double to) {
        double from = passedUntil;
        passedUntil = to;
        for (int point = 0; point < 3 && varying.length > 0; point++) {
            double time = point == 0 ? from : point == 1 ? (from + to) / 2 : to;
            values.setTime(time);
            for (JumpGraph.Watched watched : varying) {
                if (watched.watch() == JumpGraph.Watch.PEAK) {
                    offerPeak(watched, values.get(watched.vertex()), time);
                } else {
                    v[watched.value()] += values.get(watched.vertex()) * (point == 1 ? 4 : 1) * (to - from) / 6;
                }
            }
        }
    }

    private void offerPeak(JumpGraph.Watched watched, double value, double time) {
        if (value > v[watched.value()]) {
            v[watched.value()] = value;
            v[watched.time()] = time;
        }
    }
}
