package dev.horde.simulation.analysis.fit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.horde.simulation.analysis.Figure;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Checks which pairs of parameters are plotted. */
class ScatterPlotsTest {
    @Test
    void theMostCorrelatedOfHundredsOfParametersComeFirstAndConstantsAreLeftOut() {
        Random random = new Random(1);
        List<double[]> draws =
                Stream.generate(() -> random.doubles(200).toArray()).limit(100).toList();
        for (double[] draw : draws) {
            draw[0] = 0.1;
            draw[150] = -3 * draw[20];
        }
        List<Figure> plots = ScatterPlots.of(new PosteriorSample(
                IntStream.range(0, 200).mapToObj(i -> "p" + i).toList(), draws.get(0), draws));
        assertThat(plots).hasSize(10).noneMatch(plot -> plot.x().equals("p0"));
        assertThat(plots.get(0).title()).isEqualTo("p150 against p20");
        assertThat(plots.get(0).caption()).endsWith("is -1.");
    }
}
