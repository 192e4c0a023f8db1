package dev.horde.simulation.statistics;

import dev.horde.simulation.random.NormalQuantile;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;

/** The ranks of the draws of equally long chains among all their draws. Equal draws share their mean rank. */
final class PooledRanks {
    private final double[] sorted;

    /** For each draw, a position in {@link #sorted} that has its value. */
    private final int[][] positions;

    /** The normal score of each position, for a draw that is equal to no other. */
    private final double[] untiedScores;

    PooledRanks(double[][] chains) {
        int length = chains[0].length;
        sorted = new double[chains.length * length];
        for (int c = 0; c < chains.length; c++) {
            System.arraycopy(chains[c], 0, sorted, c * length, length);
        }
        Arrays.sort(sorted);
        positions = new int[chains.length][length];
        for (int c = 0; c < chains.length; c++) {
            for (int i = 0; i < length; i++) {
                positions[c][i] = Arrays.binarySearch(sorted, chains[c][i]);
            }
        }
        untiedScores = new double[sorted.length];
        for (int low = 0, high = sorted.length - 1; low < high; low++, high--) {
            untiedScores[low] = normalScore(low);
            untiedScores[high] = -untiedScores[low];
        }
    }

    /** Whether the draws differ, and none is NaN. */
    boolean vary() {
        return sorted[0] < sorted[sorted.length - 1];
    }

    /** Returns the chains with each draw replaced by the normal quantile of its rank. */
    double[][] normalScores() {
        double[] scores = scoresOf(sorted);
        return byChain(position -> scores[position]);
    }

    /** Returns the normal scores of the draws' distances from their median. */
    double[][] foldedNormalScores() {
        int count = sorted.length;
        double median = sorted[(count - 1) / 2] / 2 + sorted[count / 2] / 2;
        double[] distances = new double[count];
        int[] foldedPositions = new int[count];
        // The distances are in order on each side of the median, so merging the sides sorts them.
        int below = count / 2 - 1;
        int above = count / 2;
        for (int k = 0; k < count; k++) {
            boolean takesBelow = above == count || (below >= 0 && median - sorted[below] <= sorted[above] - median);
            int position = takesBelow ? below-- : above++;
            distances[k] = Math.abs(sorted[position] - median);
            foldedPositions[position] = k;
        }
        double[] scores = scoresOf(distances);
        return byChain(position -> scores[foldedPositions[position]]);
    }

    /** Returns the chains with 1 for each draw that is at most this quantile, and 0 for the others. */
    double[][] indicatorsUpTo(double probability) {
        double quantile = sorted[(int) (probability * (sorted.length - 1))];
        return byChain(position -> sorted[position] <= quantile ? 1 : 0);
    }

    private double[] scoresOf(double[] ascending) {
        double[] scores = new double[ascending.length];
        int first = 0;
        while (first < ascending.length) {
            int last = first;
            while (last + 1 < ascending.length && ascending[last + 1] == ascending[first]) {
                last++;
            }
            Arrays.fill(
                    scores, first, last + 1, last == first ? untiedScores[first] : normalScore((first + last) / 2.0));
            first = last + 1;
        }
        return scores;
    }

    /** Blom's approximation to the expected normal order statistic, for a position that counts from 0. */
    private double normalScore(double position) {
        return NormalQuantile.of((position + 0.625) / (sorted.length + 0.25));
    }

    private double[][] byChain(IntToDoubleFunction valueAtPosition) {
        double[][] values = new double[positions.length][positions[0].length];
        for (int c = 0; c < positions.length; c++) {
            for (int i = 0; i < positions[c].length; i++) {
                values[c][i] = valueAtPosition.applyAsDouble(positions[c][i]);
            }
        }
        return values;
    }
}
