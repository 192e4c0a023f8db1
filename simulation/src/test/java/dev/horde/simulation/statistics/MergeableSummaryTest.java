package dev.horde.simulation.statistics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.horde.simulation.engine.MemberWarning;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;
import org.apache.commons.math3.stat.descriptive.rank.Percentile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MergeableSummaryTest {
    private static final List<Double> PROBABILITIES = List.of(0.0, 0.001, 0.05, 0.3, 0.5, 0.975, 1.0);

    /** Summarises the values in batches, and passes each summary through the codec as the pipeline does. */
    private static ScenarioStatistics of(double[] values, int batch) {
        MergeableSummary all = null;
        for (int from = 0; from < values.length; from += batch) {
            SummaryBuilder builder = new SummaryBuilder(1, 1, batch);
            IntStream.range(from, Math.min(values.length, from + batch)).forEach(i -> builder.completed(values, i));
            MergeableSummary next = SummaryCodec.decode(SummaryCodec.encode(builder.summary()));
            all = all == null ? next : all.merge(next);
        }
        boolean random = true;
        return all.statistics(PROBABILITIES, random);
    }

    @Property(tries = 50, seed = "1")
    void smallEnsemblesAgreeWithCommonsMath(
            @ForAll long seed,
            @ForAll @IntRange(min = 2, max = 1024) int size,
            @ForAll @IntRange(min = 1, max = 300) int batch) {
        double[] values = new SplittableRandom(seed)
                .doubles(size)
                .map(u -> 1e9 + 0.01 * u)
                .toArray();
        ScenarioStatistics statistics = of(values, batch);
        DescriptiveStatistics reference = new DescriptiveStatistics(
                DoubleStream.of(values).map(value -> value - 1e9).toArray());
        assertThat(statistics.get(0, ScenarioStatistics.Measure.MEAN))
                .isCloseTo(1e9 + reference.getMean(), within(Math.ulp(1e9) * 2));
        assertThat(statistics.get(0, ScenarioStatistics.Measure.SD))
                .isCloseTo(reference.getStandardDeviation(), withinPercentage(1e-9));
        for (int q = 1; q < PROBABILITIES.size(); q++) {
            assertThat(statistics.quantile(0, q))
                    .isCloseTo(
                            new Percentile()
                                    .withEstimationType(Percentile.EstimationType.R_7)
                                    .evaluate(values, 100 * PROBABILITIES.get(q)),
                            within(Math.ulp(1e9)));
        }
    }

    @ParameterizedTest
    @CsvSource({"smooth, 4096", "smooth, 32", "ties, 2048", "rising, 4096", "falling, 100"})
    void largeEnsemblesAreWithinHalfAPercentInRank(String kind, int batch) {
        SplittableRandom random = new SplittableRandom(1);
        double[] values = IntStream.range(0, 200_000)
                .mapToDouble(i -> switch (kind) {
                    case "smooth" -> Math.exp(3 * random.nextGaussian());
                    case "ties" -> random.nextInt(3) == 0 ? 0 : random.nextInt(5000);
                    case "rising" -> i;
                    default -> -i;
                })
                .toArray();
        ScenarioStatistics statistics = of(values, batch);
        for (int q = 0; q < PROBABILITIES.size(); q++) {
            double found = statistics.quantile(0, q);
            assertThat(PROBABILITIES.get(q))
                    .isBetween(
                            DoubleStream.of(values).filter(v -> v < found).count() / 2e5 - 0.005,
                            DoubleStream.of(values).filter(v -> v <= found).count() / 2e5 + 0.005);
        }
    }

    @Test
    void aProbabilityIsExact() {
        assertThat(of(
                                IntStream.range(0, 10_000)
                                        .mapToDouble(i -> i * 7 % 10_000 < 7346 ? 1 : 0)
                                        .toArray(),
                                64)
                        .get(0, ScenarioStatistics.Measure.MEAN))
                .isEqualTo(0.7346);
    }

    @Test
    void missingValuesAreLeftOutOfTheStatistics() {
        ScenarioStatistics statistics = of(new double[] {Double.NaN, 1, Double.NaN, Double.NaN, 3}, 2);
        assertThat(statistics.count(0)).isEqualTo(2);
        assertThat(List.of(statistics.get(0, ScenarioStatistics.Measure.MEAN), statistics.quantile(0, 4)))
                .containsOnly(2.0);
        assertThat(of(new double[] {1, Double.POSITIVE_INFINITY, 2}, 2).get(0, ScenarioStatistics.Measure.MEAN))
                .isInfinite();
        assertThat(of(new double[] {5}, 1).get(0, ScenarioStatistics.Measure.SD))
                .isNaN();
    }

    @Test
    void aStoredSummaryOfVersion2HasItsWarnings() throws IOException {
        Path fixture = Path.of("src", "test", "resources", "v2", "summary.bin");
        SummaryBuilder builder = new SummaryBuilder(1, 1, 1);
        builder.warn(4, new MemberWarning(MemberWarning.Kind.BELOW_ZERO, () -> "S goes below zero."));
        builder.completed(new double[] {-2}, 0);
        if (Boolean.getBoolean("horde.record") && !Files.exists(fixture)) {
            Files.write(
                    Files.createDirectories(fixture.getParent()).resolve(fixture.getFileName()),
                    SummaryCodec.encode(builder.summary()));
        }
        boolean random = true;
        ScenarioStatistics stored =
                SummaryCodec.decode(Files.readAllBytes(fixture)).statistics(List.of(0.5), random);
        assertThat(stored.quantile(0, 0)).isEqualTo(-2);
        assertThat(stored.warnings()).containsExactly(new ScenarioWarning("below zero", 1, 4, "S goes below zero."));
    }
}
