package dev.horde.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.assertj.core.api.Assertions.within;

import dev.horde.simulation.engine.Cells;
import dev.horde.simulation.input.Refusal;
import dev.horde.simulation.run.DirectRun;
import dev.horde.simulation.run.Listener;
import dev.horde.simulation.stats.Statistics;
import dev.horde.simulation.sweep.Overrides;
import dev.horde.simulation.sweep.Sweep;
import dev.horde.simulation.sweep.SweepReader;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A sweep that has run in this process, with its statistics by name. */
public record Ran(Sweep sweep, Map<Integer, Statistics> results, int scenario) {
    public static Ran of(String yaml) {
        return of(SweepReader.parse("test", yaml), 2);
    }

    public static Ran example(String path, Overrides overrides) {
        return of(SweepReader.read(Path.of("..", "examples", path), overrides), 2);
    }

    public static Ran of(Sweep sweep, int parallelism) {
        Map<Integer, Statistics> results = new TreeMap<>();
        try {
            DirectRun.run(sweep, parallelism, new Listener() {
                @Override
                public void progress(long members) {
                    assertThat(members).isBetween(0L, sweep.totalMembers());
                }

                @Override
                public void result(int scenario, Statistics statistics) {
                    assertThat(results.put(scenario, statistics)).isNull();
                }
            });
        } catch (InterruptedException e) {
            throw new AssertionError(e);
        }
        return new Ran(sweep, results, 0);
    }

    public static Refusal refusal(String yaml) {
        Refusal refusal = catchThrowableOfType(Refusal.class, () -> SweepReader.parse("test", yaml));
        assertThat(refusal).as("a refusal of%n%s", yaml).isNotNull();
        return refusal;
    }

    public Ran in(int other) {
        return new Ran(sweep, results, other);
    }

    public Statistics statistics() {
        return results.get(scenario);
    }

    public int cell(String output, double time) {
        Cells.Strand strand = strand(Cells.Table.SERIES, output).findFirst().orElseThrow();
        assertThat(strand.times()).contains(time);
        return strand.cell(strand.times().indexOf(time));
    }

    public int cell(String metric) {
        return strand(Cells.Table.METRIC, metric).findFirst().orElseThrow().first();
    }

    public double mean(String output, double time) {
        return get(cell(output, time), Statistics.Measure.MEAN);
    }

    public double sd(String output, double time) {
        return get(cell(output, time), Statistics.Measure.SD);
    }

    public double metric(String name) {
        return get(cell(name), Statistics.Measure.MEAN);
    }

    public double get(int cell, Statistics.Measure measure) {
        assertThat(statistics().reason()).isEmpty();
        return statistics().get(cell, measure);
    }

    public double[] field(String compartment, double time) {
        Cells.Strand strand = strand(Cells.Table.FIELD, compartment)
                .filter(s -> s.times().contains(time))
                .findFirst()
                .orElseThrow();
        return IntStream.range(0, strand.length())
                .mapToDouble(i -> get(strand.cell(i), Statistics.Measure.MEAN))
                .toArray();
    }

    /** Four standard errors: a right answer fails for about 1 seed in 16,000. */
    public void assertMeanIs(int cell, double expected) {
        assertThat(get(cell, Statistics.Measure.MEAN))
                .isCloseTo(expected, within(4 * get(cell, Statistics.Measure.SE)));
    }

    private Stream<Cells.Strand> strand(Cells.Table table, String name) {
        return Cells.strands(sweep.experiment()).stream()
                .filter(strand -> strand.table() == table && strand.name().equals(name));
    }
}
