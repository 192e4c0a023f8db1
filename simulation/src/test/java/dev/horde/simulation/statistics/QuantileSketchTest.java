package dev.horde.simulation.statistics;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class QuantileSketchTest {
    private static final int KINDS = 9;

    private static double draw(int kind, SplittableRandom random) {
        return switch (kind) {
            case 0 -> Double.longBitsToDouble(random.nextLong());
            case 1 -> 1e9 + random.nextDouble();
            case 2 -> random.nextInt(50) == 0 ? Double.NaN : random.nextInt(100) / 8.0 - 3;
            case 3 -> random.nextInt(3) == 0 ? (random.nextBoolean() ? 0.0 : -0.0) : random.nextGaussian();
            case 4 -> Math.exp(40 * random.nextGaussian());
            case 5 -> random.nextInt(20) == 0 ? random.nextGaussian() / 0.0 : random.nextInt(3000);
            case 6 -> 763 - Math.exp(-40 * random.nextDouble());
            case 7 -> 1 + random.nextInt(2000) * Math.ulp(1.0);
            default -> 5;
        };
    }

    private static QuantileSketch[] sketches(double[] rows, int columns) {
        SummaryBuilder builder = new SummaryBuilder(columns, columns, rows.length / columns);
        for (int first = 0; first < rows.length; first += columns) {
            builder.completed(rows, first);
        }
        return builder.summary().sketches;
    }

    /** Checks every entry against the sorted values, and the gaps between entries against a fraction of them. */
    private static void assertBoundsHold(QuantileSketch sketch, DoubleStream values, double maxGap) {
        double[] sorted =
                values.filter(v -> !Double.isNaN(v)).map(v -> v + 0.0).sorted().toArray();
        boolean exact = IntStream.range(1, sorted.length)
                        .filter(i -> sorted[i] != sorted[i - 1])
                        .count()
                < 1024;
        assertThat(sketch.count()).isEqualTo(sorted.length);
        int below = 0;
        int covered = 0;
        for (int entry = 0; entry < sketch.values.length; entry++) {
            while (sorted[below] < sketch.values[entry]) {
                below++;
            }
            int atOrBelow = below;
            while (atOrBelow < sorted.length && sorted[atOrBelow] == sketch.values[entry]) {
                atOrBelow++;
            }
            double fraction = covered / (double) sorted.length;
            double allowed = exact ? 0 : maxGap * sorted.length * 2 * Math.sqrt(fraction * (1 - fraction));
            assertThat(atOrBelow > below
                            && sketch.countBelow[entry] >= below
                            && sketch.countAtOrBelow[entry] <= atOrBelow
                            && sketch.countBelow[entry] - covered <= allowed + 1e-9)
                    .as("entry %d", entry)
                    .isTrue();
            below = atOrBelow;
            covered = sketch.countAtOrBelow[entry];
        }
    }

    @Property(tries = 25, seed = "1")
    void aBatchHasTrueRankBoundsAndNarrowGaps(@ForAll long seed, @ForAll @IntRange(max = 14) int doublings) {
        SplittableRandom random = new SplittableRandom(seed);
        int members = (1 << doublings) + random.nextInt(1 << doublings);
        double[] rows = new double[members * KINDS];
        Arrays.setAll(rows, i -> draw(i % KINDS, random));
        QuantileSketch[] sketches = sketches(rows, KINDS);
        for (int kind = 0; kind < KINDS; kind++) {
            int column = kind;
            assertBoundsHold(
                    sketches[kind], IntStream.range(0, members).mapToDouble(i -> rows[i * KINDS + column]), 0.003);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2, 3, 4, 5, 6, 7})
    void mergedBatchesKeepTheirBounds(int kind) {
        SplittableRandom random = new SplittableRandom(1);
        double[] values =
                DoubleStream.generate(() -> draw(kind, random)).limit(80_000).toArray();
        QuantileSketch merged = IntStream.range(0, 10)
                .mapToObj(batch -> sketches(Arrays.copyOfRange(values, 8000 * batch, 8000 * (batch + 1)), 1)[0])
                .reduce(QuantileSketch::merge)
                .orElseThrow();
        assertBoundsHold(merged, DoubleStream.of(values), 0.008);
    }

    @Test
    void aLargeBatchOfExactly1024DistinctValuesIsExact() {
        double[] values = IntStream.range(0, 30_000)
                .mapToDouble(i -> Math.sqrt(i * 7 % 1024))
                .toArray();
        assertBoundsHold(sketches(values, 1)[0], DoubleStream.of(values), 0);
    }

    @Test
    void aColumnWithoutValuesHasNoQuantile() {
        assertThat(sketches(new double[] {Double.NaN, Double.NaN}, 1)[0].quantile(0.5))
                .isNaN();
    }

    @Test
    void aSketchDoesNotGrowWithItsMembers() {
        SplittableRandom random = new SplittableRandom(1);
        QuantileSketch sketch = sketches(new double[0], 1)[0];
        for (int i = 0; i < 3000; i++) {
            sketch = sketch.merge(sketches(random.doubles(1100).toArray(), 1)[0]);
            assertThat(sketch.values.length).isLessThanOrEqualTo(2 * QuantileSketch.MAX_EXACT_ENTRIES);
        }
    }
}
