package dev.horde.simulation;

import dev.horde.simulation.experiment.ResultBlock;
import dev.horde.simulation.experiment.ResultKind;
import dev.horde.simulation.statistics.ScenarioStatistics;
import dev.horde.simulation.sweep.Overrides;
import dev.horde.simulation.sweep.Sweep;
import dev.horde.simulation.sweep.SweepReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;

/** A test fixture that reads a sweep beside a table of observations, which the sweep calls data.csv. */
public final class DataFixture {
    private DataFixture() {}

    public static Sweep read(Path folder, String yaml, String csv) {
        try {
            Files.writeString(folder.resolve("data.csv"), csv);
            return SweepReader.read(Files.writeString(folder.resolve("sweep.yaml"), yaml), Overrides.NONE);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static SweepFixture run(Path folder, String yaml, String csv) {
        return SweepFixture.of(read(folder, yaml, csv), 2);
    }

    /** The mean over the members of what they report of each observation in a series. */
    public static double[] of(SweepFixture result, ResultKind kind, String series) {
        ResultBlock block = result.sweep().layout(result.scenario()).blocks(kind).stream()
                .filter(each -> each.name().equals(series))
                .findFirst()
                .orElseThrow();
        return IntStream.range(0, block.length())
                .mapToDouble(i -> result.get(block.index(i), ScenarioStatistics.Measure.MEAN))
                .toArray();
    }
}
