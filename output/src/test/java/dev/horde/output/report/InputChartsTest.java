package dev.horde.output.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.sweep.Sweep;
import dev.horde.simulation.sweep.SweepReader;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class InputChartsTest {
    private static List<InputCharts.Line> lines(String input, String more) {
        Sweep sweep = SweepReader.parse("test", """
            model: {compartments: {X: 0}, parameters: {a: 1, b: 1}, inputs: {u: {%s}}, equations: {X: b * u}}
            time: {end: 10, at: [10]}
            %s
            """.formatted(input, more));
        BitSet scenarios = new BitSet();
        scenarios.set(0, sweep.size());
        return InputCharts.of(sweep, scenarios).lines().get(0);
    }

    private static InputSampler.Points points(String input) {
        return lines(input, "").get(0).points();
    }

    @Test
    void stepsKeepTheirTimesAndAreCutToTheRun() {
        InputSampler.Points points = points("at: [-5, 2.5, 7, 20], values: [1, 4, 2, 9]");
        assertThat(points.times()).containsExactly(0, 2.5, 7, 10);
        assertThat(points.values()).containsExactly(1, 4, 2, 2);
    }

    @Test
    void aLineThatIsZeroOutsideItsPointsJumps() {
        InputSampler.Points points = points("at: [2, 4], values: [3, 5], between: linear, outside: zero");
        assertThat(points.times()).startsWith(0, 2, 2, 4);
        assertThat(points.values()).startsWith(0, 0, 3, 5).endsWith(0, 0);
    }

    @Test
    void aSplineIsSampledBetweenItsPoints() {
        InputSampler.Points points = points("at: [0, 5, 10], values: [0, 1, 0], between: spline");
        // A natural spline through these points is 1.5 s - 0.5 s^3 in its first half, with s = t / 5.
        assertThat(points.values()[Arrays.binarySearch(points.times(), 2.5)]).isCloseTo(0.6875, within(1e-6));
    }

    @Test
    void downsamplingKeepsASingleSpikeAndASingleDip() {
        List<Double> times = IntStream.range(0, 5000).mapToObj(i -> i / 500.0).toList();
        List<Integer> values = IntStream.range(0, 5000)
                .mapToObj(i -> i == 1234 ? 99 : i == 1236 ? -99 : i % 7)
                .toList();
        InputSampler.Points points = points("at: " + times + ", values: " + values);
        assertThat(points.values()).hasSizeLessThanOrEqualTo(2004).containsSubsequence(99, -99);
        assertThat(points.times()).contains(2.468, 2.472).isSorted();
    }

    @Test
    void aMillionRepeatsTakeFewPoints() {
        assertThat(points("at: [0, 5e-6], values: [0, 4], outside: repeat, period: 1e-5")
                        .values())
                .hasSizeBetween(1000, 2004)
                .containsOnly(0, 4);
    }

    @Test
    void thereIsALineForEachScenarioOnlyIfTheyDiffer() {
        assertThat(lines("at: [0], values: [a]", "sweep: {a: [2, 3]}"))
                .extracting(line -> line.scenario() + ": " + line.points().values()[0])
                .containsExactly("0: 2.0", "1: 3.0");
        assertThat(lines("at: [0], values: [a]", "sweep: {b: [2, 3]}"))
                .extracting(InputCharts.Line::scenario)
                .containsExactly(InputCharts.ALL);
    }

    @Test
    void anUncertainInputIsDrawnForTheFirstMembers() {
        assertThat(lines("at: [0], values: [a]", "uncertain: {a: 'uniform(5, 6)'}\nmembers: 100"))
                .extracting(line -> line.points().values()[0])
                .hasSize(5)
                .doesNotHaveDuplicates()
                .allMatch(value -> value > 5 && value < 6);
    }

    @Test
    void parametersThatMakeAnInputInvalidGiveNoLine() {
        Experiment experiment = SweepReader.parse("test", """
            model: {compartments: {X: 0}, parameters: {a: 1}, inputs: {u: {at: [0, a], values: [1, 2]}}}
            time: {end: 10}
            """).experiment();
        double[] parameters = experiment.model().parameterValues();
        parameters[0] = -1;
        assertThat(InputCharts.ofMember(experiment, parameters).lines()).containsExactly(List.of());
    }
}
