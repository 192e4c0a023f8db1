package dev.horde.simulation.engine.filter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.horde.simulation.DataFixture;
import dev.horde.simulation.KalmanFilter;
import dev.horde.simulation.SweepFixture;
import dev.horde.simulation.statistics.ScenarioStatistics;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.commons.math3.distribution.BinomialDistribution;
import org.apache.commons.math3.distribution.GammaDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BlockFilterTest {
    private static final String PLACES = """
            model:
              strata: {place: %d}
              compartments: {"X[place]": 0}
              parameters: {pull: 0, drift: 0.1}
              equations: {"X[place]": "drift + pull * (sum(X) - X[place])"}
              noise: {"X[place]": 0.5}
              events: [{at: 100, set: {drift: 0}}]
            observe:
              y[place]: normal(X[place], 1)
            data: data.csv
            engine: sde
            sde: {step: 1}
            time: {end: 6, every: 1}
            """;

    @TempDir
    Path folder;

    private static List<double[]> simulate(int places) {
        Random random = new Random(places);
        return Stream.generate(() -> KalmanFilter.simulate(6, 0.1, 0.5, 1, random))
                .limit(places)
                .toList();
    }

    /** The model of 400 places keeps its arrays. One filter of all places together would be hundreds of log units low. */
    @ParameterizedTest
    @ValueSource(ints = {12, 400})
    void independentPlacesAreFilteredSeparately(int places) {
        List<double[]> series = simulate(places);
        List<KalmanFilter> exact = series.stream()
                .map(values -> KalmanFilter.of(values, 0.1, 0.5, 1))
                .toList();

        SweepFixture result = DataFixture.run(folder, PLACES.formatted(places) + """
                        outputs: {total: sum(X)}
                        metrics: {top: peak(sum(X)), last: final(sum(X)), "own[place]": "peak(X[place]) - final(X[place])"}
                        filter: {particles: 1000, paths: 50}
                        members: 300
                        """, KalmanFilter.table(series));

        assertThat(result.sweep().experiment().model().keepsArrays()).isEqualTo(places > 100);
        assertThat(result.sweep().notes())
                .anyMatch(note -> note.contains("groups of place are independent"))
                .anyMatch(note -> note.contains("is taken over the output times"));
        // Each place adds a variance below 0.01 to a filter's estimate, whose logarithm is too low by half of that.
        double variance = 0.01 * places;
        assertThat(result.metric("log_likelihood") + variance / 2)
                .isCloseTo(
                        exact.stream().mapToDouble(KalmanFilter::logLikelihood).sum(),
                        within(4 * Math.sqrt(variance / 6)));
        result.assertMeanIs(
                result.index("total", 6),
                exact.stream().mapToDouble(KalmanFilter::mean).sum());
        assertThat(result.metric("last")).isEqualTo(result.mean("total", 6));
        assertThat(result.metric("top")).isGreaterThanOrEqualTo(result.metric("last"));
        assertThat(result.get(result.index("own[2]"), ScenarioStatistics.Measure.MIN))
                .isZero();
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
            pull: 0,                ; pull: 0.01,                                  ; the equation or noise of 'X'
            at: 100                 ; when: "X[1] > 3"                             ; the equation or noise of 'X'
            set: {drift: 0}         ; set: {"X[place]": sum(X)}                    ; event 1
            normal(X[place], 1)     ; normal(X[1], 1)                              ; the observation 'y'
            noise: {"X[place]": 0.5}; flows: {"go[place]": "X[place] -> X[1] @ 1"} ; the flow 'go'
            """)
    void placesThatAffectEachOtherAreFilteredTogetherUnlessTheSweepSaysOtherwise(String from, String to, String cause) {
        for (int places : new int[] {3, 400}) {
            String sweep = PLACES.formatted(places).replace(from, to);
            String table = KalmanFilter.table(simulate(places));

            assertThat(DataFixture.read(folder, sweep, table).notes())
                    .anyMatch(note -> note.startsWith(cause + " joins the groups of place"));
            assertThat(DataFixture.read(folder, sweep + "filter: {blocks: place}", table)
                            .notes())
                    .anyMatch(note -> note.contains("although " + cause) && note.contains("approximations"));
        }
    }

    @Test
    void theStagesOfAChainAndTheCountersOfItsFlowsStayWithTheirPlace() {
        SweepFixture result = DataFixture.run(folder, """
                model:
                  strata: {place: 2}
                  compartments: {"E[place]": 6}
                  flows: {"onset[place]": "E[place] -> after erlang(3, 3)"}
                observe: {"y[place]": "binomial(incidence(onset[place]), 1)"}
                data: data.csv
                engine: tau-leap
                time: {end: 3, every: 3}
                filter: {particles: 400}
                members: 16
                """, "place,time,y\n1,2,1\n1,3,2\n2,2,4\n2,3,1");

        GammaDistribution stay = new GammaDistribution(3, 1);
        double early = stay.cumulativeProbability(2);
        double late = stay.probability(2, 3) / (1 - early);
        result.assertMeanIs(
                result.index("log_likelihood"),
                new BinomialDistribution(6, early).logProbability(1)
                        + new BinomialDistribution(5, late).logProbability(2)
                        + new BinomialDistribution(6, early).logProbability(4)
                        + new BinomialDistribution(2, late).logProbability(1));
        assertThat(result.mean("E[1]", 3)).isEqualTo(3);
        assertThat(result.mean("E[2]", 3)).isEqualTo(1);
    }

    @Test
    void anIntegralOverSeveralPlacesIsRefused() {
        assertThatThrownBy(() -> DataFixture.read(
                        folder,
                        PLACES.formatted(3) + "metrics: {area: integral(sum(X))}",
                        KalmanFilter.table(simulate(3))))
                .hasMessageContaining("an integral cannot span several");
    }
}
