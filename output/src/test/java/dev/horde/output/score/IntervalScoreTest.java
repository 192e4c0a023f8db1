package dev.horde.output.score;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;

class IntervalScoreTest {
    /** The mean of twice the quantile loss is another form of the same score. */
    @Property(tries = 200, seed = "1")
    void theScoreIsTwiceTheMeanQuantileLoss(
            @ForAll @Size(min = 1, max = 23) List<@IntRange(min = -50, max = 50) Integer> draws,
            @ForAll @IntRange(min = -60, max = 60) int observed) {
        double[] values = draws.stream().mapToDouble(draw -> draw).sorted().toArray();
        double[] levels = IntStream.rangeClosed(1, values.length)
                .mapToDouble(i -> i / (values.length + 1.0))
                .toArray();
        double loss = 0;
        for (int i = 0; i < values.length; i++) {
            loss += ((observed <= values[i] ? 1 : 0) - levels[i]) * (values[i] - observed);
        }
        Quantiles quantiles = new Quantiles(levels, values);
        assertThat(quantiles.defect()).isEmpty();
        assertThat(IntervalScore.of(quantiles, observed).total()).isCloseTo(2 * loss / values.length, within(1e-11));
    }

    @Test
    void manyQuantilesGiveTheContinuousRankedProbabilityScore() {
        // For the uniform distribution on (0, 1) that is y^2 - y + 1/3. The midpoint rule's error is below 1e-6.
        double[] levels =
                IntStream.range(0, 1001).mapToDouble(i -> (i + 0.5) / 1001).toArray();
        assertThat(IntervalScore.of(new Quantiles(levels, levels), 0.2).total())
                .isCloseTo(0.04 - 0.2 + 1.0 / 3, within(1e-6));
    }

    @Test
    void thePartsSayOnWhichSideTheForecastMissed() {
        Quantiles forecast = new Quantiles(new double[] {0.25, 0.5, 0.75}, new double[] {10, 13, 16});
        assertThat(IntervalScore.of(forecast, 7)).isEqualTo(new IntervalScore(1, 4, 0, 6, 0, Double.NaN));
        assertThat(IntervalScore.of(forecast, 16)).isEqualTo(new IntervalScore(1, 0, 1, 3, 1, Double.NaN));
    }
}
