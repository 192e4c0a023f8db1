package dev.horde.simulation.engine.fixedstep;

import dev.horde.simulation.math.KahanSum;
import dev.horde.simulation.model.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * When and how those of one age leave a compartment by its durations within a step. The shortest duration decides, as
 * it would in continuous time. The results are kept for all cohorts and members. It is for one thread.
 */
final class ExitProbabilities {
    /**
     * The times of leaving are put on a grid that cuts the step into this many parts, keeping their mean. Against flows
     * whose hazard times the step is 1, that changes a share by at most 0.05% of itself.
     */
    static final int PARTS = 16;

    /** Ages are rounded to this fraction of the longest step, so that equal ones are found again despite round-off. */
    private static final double RESOLUTION = 0x1p-30;

    private static final int KEPT = 1 << 12;
    private static final int MAX_DEPTH = 24;
    private static final double NEGLIGIBLE = 1e-7;

    /** The probabilities over one step, given presence at its start, and if there were no other flows. */
    static final class Step {
        private final long from;
        private final long length;

        /** For each exit, the probability of taking it at each point of the grid. */
        private final double[][] leaving;

        /** The probability of taking none. */
        private double stays;

        private Step(long from, long length, int exits) {
            this.from = from;
            this.length = length;
            leaving = new double[exits][PARTS + 1];
        }

        /**
         * The probability of taking an exit, where {@code spared} is that of escaping the other flows up to each point.
         */
        double ofExit(int exit, double[] spared) {
            double sum = 0;
            for (int point = 0; point <= PARTS; point++) {
                sum += leaving[exit][point] * spared[point];
            }
            return sum;
        }

        double ofAnyExit(double[] spared) {
            double sum = 0;
            for (int exit = 0; exit < leaving.length; exit++) {
                sum += ofExit(exit, spared);
            }
            return sum;
        }

        double ofStaying(double[] spared) {
            return stays * spared[PARTS];
        }
    }

    private final List<Duration> durations;
    private final List<double[]> arguments;
    private final double step;
    private @Nullable Step[] kept = new Step[16];

    ExitProbabilities(List<Duration> durations, List<double[]> arguments, double step) {
        this.durations = durations;
        this.arguments = arguments;
        this.step = step;
    }

    /** A negative age is the instant before entry, from which those with a duration of 0 have yet to leave. */
    Step over(double age, double length) {
        long from = age < 0 ? -1 : Math.round(age / (step * RESOLUTION));
        long units = Math.round(length / (step * RESOLUTION));
        int index = age < 0
                ? Long.signum(units)
                : 2 + (int) Math.min(Integer.MAX_VALUE - 2L, (from + units / 2) / Math.max(1, units));
        if (index >= kept.length && kept.length < KEPT) {
            kept = Arrays.copyOf(kept, Math.min(KEPT, 2 * Integer.highestOneBit(Math.min(KEPT, index))));
        }
        Step known = kept[index & (kept.length - 1)];
        if (known == null || known.from != from || known.length != units) {
            known = compute(new Step(from, units, durations.size()));
            kept[index & (kept.length - 1)] = known;
        }
        return known;
    }

    private Step compute(Step result) {
        double[] start = survivals(result, 0);
        if (result.from < 0) {
            double[] all = new double[start.length];
            Arrays.fill(all, 1);
            add(result, 0, leavingInOrder(all, start), 1);
        }
        double present = result.from < 0 ? 1 : product(start);
        if (present == 0) {
            // Only underflow can leave anyone here.
            result.leaving[0][0] = 1;
            return result;
        }
        for (int part = 0; part < PARTS && result.length > 0; part++) {
            double[] end = survivals(result, part + 1);
            bisect(result, part, 1, start, end, present, 0);
            start = end;
        }
        result.stays = Math.min(1, product(start) / present);
        return result;
    }

    /** Halves an interval of the grid until the exits are spread evenly enough within it, which finds any atom. */
    private void bisect(
            Step result, double from, double width, double[] start, double[] end, double present, int depth) {
        if (!(product(end) < product(start))) {
            return;
        }
        double[] middle = survivals(result, from + width / 2);
        double[] early = leaving(start, middle);
        double[] late = leaving(middle, end);
        boolean isUneven = IntStream.range(0, early.length)
                .anyMatch(i -> Math.abs(early[i] - late[i]) > 0.1 * (early[i] + late[i]) + NEGLIGIBLE * present);
        if (isUneven && depth < MAX_DEPTH) {
            bisect(result, from, width / 2, start, middle, present, depth + 1);
            bisect(result, from + width / 2, width / 2, middle, end, present, depth + 1);
        } else if (isUneven) {
            add(result, from + width / 2, leavingInOrder(start, end), present);
        } else {
            add(result, from + width / 4, early, present);
            add(result, from + 3 * width / 4, late, present);
        }
    }

    /** Shares those who leave at one instant among the exits. Of durations that end together, the first takes them. */
    private static double[] leavingInOrder(double[] start, double[] end) {
        double[] shares = new double[start.length];
        double[] survivals = start.clone();
        for (int i = 0; i < shares.length; i++) {
            survivals[i] = start[i] - end[i];
            shares[i] = product(survivals);
            survivals[i] = end[i];
        }
        return shares;
    }

    /** Shares those who leave in a short interval among the exits by their hazards. */
    private static double[] leaving(double[] start, double[] end) {
        double total = product(start) - product(end);
        double[] shares = new double[start.length];
        for (int i = 0; i < shares.length && total > 0; i++) {
            if (end[i] == 0) {
                return leavingInOrder(start, end);
            }
            shares[i] = shares.length == 1 ? 1 : Math.max(Double.MIN_NORMAL, StrictMath.log(start[i] / end[i]));
        }
        double sum = KahanSum.of(shares);
        Arrays.setAll(shares, i -> total > 0 ? total * (shares[i] / sum) : 0);
        return shares;
    }

    private static void add(Step result, double position, double[] leaving, double present) {
        int point = (int) position;
        for (int exit = 0; exit < leaving.length; exit++) {
            result.leaving[exit][point] += (point + 1 - position) * leaving[exit] / present;
            result.leaving[exit][point + 1] += (position - point) * leaving[exit] / present;
        }
    }

    /** The survival of each duration at a position on the grid. A stay that ends within round-off of that has ended. */
    private double[] survivals(Step result, double position) {
        double age = step
                * (RESOLUTION * ((double) Math.max(0, result.from) + (double) result.length * position / PARTS)
                        + StepClock.ROUND_OFF);
        return IntStream.range(0, durations.size())
                .mapToDouble(i -> durations.get(i).survival(arguments.get(i), age))
                .toArray();
    }

    private static double product(double[] factors) {
        double product = 1;
        for (double factor : factors) {
            product *= factor;
        }
        return product;
    }
}
