package dev.horde.simulation.statistics;

/**
 * The count, mean, variance and range of each result value. The sums are of differences from a shift, which is the
 * first value seen. This preserves a small variance around a large mean, and keeps the mean of whole numbers exact. A
 * NaN is a missing value and is skipped.
 */
final class Moments {
    final int[] count;
    final double[] shift;
    final double[] sum;
    /** The sum of squared differences from the mean. */
    final double[] squares;

    final double[] min;
    final double[] max;

    Moments(int valueCount) {
        count = new int[valueCount];
        shift = new double[valueCount];
        sum = new double[valueCount];
        squares = new double[valueCount];
        min = new double[valueCount];
        max = new double[valueCount];
    }

    /** Merges by the pairwise update of Chan, Golub and LeVeque (1983). */
    void merge(Moments other) {
        for (int i = 0; i < count.length; i++) {
            double ownCount = count[i];
            double otherCount = other.count[i];
            if (otherCount == 0) {
                continue;
            }
            shift[i] = ownCount == 0 ? other.shift[i] : shift[i];
            double shiftDifference = other.shift[i] - shift[i];
            double meanDifference =
                    ownCount == 0 ? 0 : shiftDifference + (other.sum[i] / otherCount - sum[i] / ownCount);
            squares[i] += other.squares[i]
                    + meanDifference * meanDifference * (ownCount * otherCount / (ownCount + otherCount));
            sum[i] += other.sum[i] + shiftDifference * otherCount;
            count[i] += other.count[i];
            min[i] = Math.min(min[i], other.min[i]);
            max[i] = Math.max(max[i], other.max[i]);
        }
    }

    double mean(int i) {
        if (min[i] == max[i]) {
            return min[i];
        }
        if (Double.isInfinite(min[i]) || Double.isInfinite(max[i])) {
            return min[i] + max[i];
        }
        double mean = (shift[i] * count[i] + sum[i]) / count[i];
        return Math.max(min[i], Math.min(max[i], Double.isFinite(mean) ? mean : shift[i] + sum[i] / count[i]));
    }

    double sd(int i) {
        return count[i] < 2 ? Double.NaN : Math.sqrt(squares[i] / (count[i] - 1));
    }
}
