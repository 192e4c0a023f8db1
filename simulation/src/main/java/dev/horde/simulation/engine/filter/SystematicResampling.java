package dev.horde.simulation.engine.filter;

import java.util.Arrays;

/** Systematic resampling, in which a particle's number of copies is within 1 of its expected number. */
final class SystematicResampling {
    private SystematicResampling() {}

    /**
     * Fills in the ancestors, in ascending order. The usual merge of two sequences mispredicts a branch for most
     * particles. So each particle writes itself where its copies begin, over any before it that have none.
     *
     * @param total the sum of the weights, added up in their order
     * @param uniform a variate strictly between 0 and 1
     */
    static void draw(double[] weights, double total, double uniform, int[] ancestors) {
        int size = ancestors.length;
        Arrays.fill(ancestors, 0);
        int last = weights.length - 1;
        while (weights[last] == 0) {
            last--;
        }
        double scale = size / total;
        double sum = 0;
        for (int i = 0; i <= last; i++) {
            int first = (int) (sum * scale + uniform);
            if (first < size) {
                ancestors[first] = i;
            }
            sum += weights[i];
        }
        int ancestor = 0;
        for (int i = 0; i < size; i++) {
            ancestor = Math.max(ancestor, ancestors[i]);
            ancestors[i] = ancestor;
        }
    }
}
