package dev.horde.simulation.expression;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The sum, over some dimensions, of the product of two arrays. Matrix products and totals are contractions.
 *
 * @param product the domain of the product, which is never stored
 */
public record Contraction(Domain left, Domain right, Domain product, List<Dimension> summed, Domain result)
        implements ArrayDetail {
    /**
     * A contraction in compressed rows. The terms of element i of the result go from {@code starts[i]} to
     * {@code starts[i + 1]}, and each has the position of its left and its right factor.
     */
    public record Terms(int[] starts, int[] left, int[] right) {}

    /** Lists the terms. If the left factor's values are known, the terms in which it is 0 are left out. */
    public Terms terms(double @Nullable [] leftValues) {
        int[] rows = product.positionsIn(result, Map.of());
        int[] ofLeft = product.positionsIn(left, Map.of());
        int[] ofRight = product.positionsIn(right, Map.of());
        int[] starts = new int[result.length() + 1];
        for (int i = 0; i < rows.length; i++) {
            if ((rows[i] | ofLeft[i] | ofRight[i]) < 0 || (leftValues != null && leftValues[ofLeft[i]] == 0)) {
                rows[i] = -1;
            } else {
                starts[rows[i] + 1]++;
            }
        }
        for (int row = 1; row < starts.length; row++) {
            starts[row] += starts[row - 1];
        }
        int[] next = Arrays.copyOf(starts, starts.length);
        int count = starts[starts.length - 1];
        Terms terms = new Terms(starts, new int[count], new int[count]);
        for (int i = 0; i < rows.length; i++) {
            if (rows[i] >= 0) {
                int term = next[rows[i]]++;
                terms.left[term] = ofLeft[i];
                terms.right[term] = ofRight[i];
            }
        }
        return terms;
    }

    public Contraction swapped() {
        return new Contraction(right, left, product, summed, result);
    }
}
