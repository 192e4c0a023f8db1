package dev.horde.simulation.engine.fixedstep;

import dev.horde.simulation.random.CountQuantile;
import dev.horde.simulation.random.RandomStream;
import java.util.Arrays;

/** Those in one element of the state, counted by the time at which they entered it. The oldest come first. */
final class Cohorts {
    double[] entered = {};
    double[] counts = {};

    /** Whether a cohort still has those whose duration is 0. */
    boolean[] isNew = {};

    int size;

    double total() {
        double total = 0;
        for (int i = 0; i < size; i++) {
            total += counts[i];
        }
        return total;
    }

    /** Follows a change in the element's count: any more have just entered, and any fewer have been taken at random. */
    void follow(double count, double now, RandomStream random) {
        double change = count - total();
        if (change < 0) {
            removeAtRandom(-change, random);
        } else if (change > 0) {
            add(change, now);
        }
    }

    void add(double count, double now) {
        if (size == 0 || entered[size - 1] != now || !isNew[size - 1]) {
            if (size == counts.length) {
                entered = Arrays.copyOf(entered, 2 * size + 4);
                counts = Arrays.copyOf(counts, entered.length);
                isNew = Arrays.copyOf(isNew, entered.length);
            }
            entered[size] = now;
            isNew[size] = true;
            counts[size++] = 0;
        }
        counts[size - 1] += count;
    }

    /** Returns the time of entry, the count and the flag of each cohort, one after another. */
    double[] save() {
        double[] saved = new double[3 * size];
        for (int i = 0; i < size; i++) {
            saved[3 * i] = entered[i];
            saved[3 * i + 1] = counts[i];
            saved[3 * i + 2] = isNew[i] ? 1 : 0;
        }
        return saved;
    }

    void restore(double[] saved) {
        size = 0;
        for (int i = 0; i < saved.length; i += 3) {
            add(saved[i + 1], saved[i]);
            isNew[size - 1] = saved[i + 2] != 0;
        }
    }

    /** Drops the cohorts that are empty. */
    void compact() {
        int kept = 0;
        for (int i = 0; i < size; i++) {
            entered[kept] = entered[i];
            isNew[kept] = isNew[i];
            counts[kept] = counts[i];
            kept += counts[i] > 0 ? 1 : 0;
        }
        size = kept;
    }

    /**
     * A multivariate hypergeometric draw. Each individual is removed with the probability that would give the right
     * number, and any excess or shortfall is then corrected in the same way. By symmetry, every subset is equally
     * likely.
     */
    private void removeAtRandom(double wanted, RandomStream random) {
        double[] removed = new double[size];
        double total = total();
        for (double taken = 0; taken != wanted; ) {
            boolean needsMore = taken < wanted;
            double[] from = needsMore ? counts : removed;
            double[] to = needsMore ? removed : counts;
            double probability = Math.abs(wanted - taken) / (needsMore ? total - taken : taken);
            for (int i = 0; i < size; i++) {
                double moved = CountQuantile.binomial(from[i], probability, random.uniform());
                from[i] -= moved;
                to[i] += moved;
                taken += needsMore ? moved : -moved;
            }
        }
        compact();
    }
}
