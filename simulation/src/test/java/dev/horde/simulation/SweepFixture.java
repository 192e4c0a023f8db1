package dev.horde.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.assertj.core.api.Assertions.within;

import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.execution.LocalExecutor;
import dev.horde.simulation.execution.SweepListener;
import dev.horde.simulation.experiment.ResultBlock;
import dev.horde.simulation.experiment.ResultKind;
import dev.horde.simulation.statistics.ScenarioStatistics;
import dev.horde.simulation.sweep.Overrides;
import dev.horde.simulation.sweep.Sweep;
import dev.horde.simulation.sweep.SweepReader;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A test fixture that runs a sweep in this process and looks up its statistics by name. */
public record SweepFixture(Sweep sweep, Map<Integer, ScenarioStatistics> results, int scenario) {
    public static SweepFixture of(String yaml) {
        return of(SweepReader.parse("test", yaml), 2);
    }

    public static SweepFixture example(String path, Overrides overrides) {
        return of(SweepReader.read(Path.of("..", "examples", path), overrides), 2);
    }

    public static SweepFixture of(Sweep sweep, int parallelism) {
        Map<Integer, ScenarioStatistics> results = new TreeMap<>();
        try {
            LocalExecutor.run(sweep, parallelism, new SweepListener() {
                @Override
                public void progress(long members) {
                    assertThat(members).isBetween(0L, sweep.totalMembers());
                }

                @Override
                public void result(int scenario, ScenarioStatistics statistics) {
                    assertThat(results.put(scenario, statistics)).isNull();
                }
            });
        } catch (InterruptedException e) {
            throw new AssertionError(e);
        }
        return new SweepFixture(sweep, results, 0);
    }

    public static InvalidInputException invalidInput(String yaml) {
        InvalidInputException invalidInput =
                catchThrowableOfType(InvalidInputException.class, () -> SweepReader.parse("test", yaml));
        assertThat(invalidInput).as("the error for%n%s", yaml).isNotNull();
        return invalidInput;
    }

    public SweepFixture inScenario(int other) {
        return new SweepFixture(sweep, results, other);
    }

    public ScenarioStatistics statistics() {
        return results.get(scenario);
    }

    public int index(String output, double time) {
        ResultBlock block = block(ResultKind.SERIES, output).findFirst().orElseThrow();
        assertThat(block.times()).contains(time);
        return block.index(block.times().indexOf(time));
    }

    public int index(String metric) {
        return block(ResultKind.METRIC, metric).findFirst().orElseThrow().first();
    }

    public double mean(String output, double time) {
        return get(index(output, time), ScenarioStatistics.Measure.MEAN);
    }

    public double sd(String output, double time) {
        return get(index(output, time), ScenarioStatistics.Measure.SD);
    }

    public double metric(String name) {
        return get(index(name), ScenarioStatistics.Measure.MEAN);
    }

    public double get(int index, ScenarioStatistics.Measure measure) {
        assertThat(statistics().reason()).isEmpty();
        return statistics().get(index, measure);
    }

    public double[] field(String compartment, double time) {
        ResultBlock block = block(ResultKind.FIELD, compartment)
                .filter(s -> s.times().contains(time))
                .findFirst()
                .orElseThrow();
        return IntStream.range(0, block.length())
                .mapToDouble(i -> get(block.index(i), ScenarioStatistics.Measure.MEAN))
                .toArray();
    }

    /** Allows four standard errors, so a correct result fails for about 1 seed in 16,000. */
    public void assertMeanIs(int index, double expected) {
        assertThat(get(index, ScenarioStatistics.Measure.MEAN))
                .isCloseTo(expected, within(4 * get(index, ScenarioStatistics.Measure.SE)));
    }

    private Stream<ResultBlock> block(ResultKind kind, String name) {
        return sweep.layout(scenario).blocks(kind).stream()
                .filter(block -> block.name().equals(name));
    }
}
