package dev.horde.simulation.engine.fixedstep;

import dev.horde.simulation.model.Duration;
import java.util.Arrays;

/** The survival function of one duration, with its values at whole numbers of steps kept for all cohorts and members. */
final class SurvivalTable {
    private static final int MAX_KEPT = 1 << 16;

    private final Duration duration;
    private final double[] arguments;
    private final double step;
    private double[] kept = {};

    SurvivalTable(Duration duration, double[] arguments, double step) {
        this.duration = duration;
        this.arguments = arguments;
        this.step = step;
    }

    /** The probability that those who are there at one age are still there at a later one. A negative age is before entry. */
    double between(double from, double to) {
        double before = from < 0 ? 1 : at(from);
        return before > 0 ? Math.min(1, at(to) / before) : 0;
    }

    /** A stay that ends within round-off of an age has ended. */
    private double at(double age) {
        double steps = Math.rint(age / step);
        if (Math.abs(age - steps * step) > StepClock.ROUND_OFF * step || steps >= MAX_KEPT) {
            return duration.survival(arguments, age + StepClock.ROUND_OFF * step);
        }
        int index = (int) steps;
        if (index >= kept.length) {
            int known = kept.length;
            kept = Arrays.copyOf(kept, 2 * index + 16);
            Arrays.fill(kept, known, kept.length, -1);
        }
        if (kept[index] < 0) {
            kept[index] = duration.survival(arguments, (steps + StepClock.ROUND_OFF) * step);
        }
        return kept[index];
    }
}
