package dev.horde.sbml;

import static org.assertj.core.api.Assertions.assertThat;

import dev.horde.simulation.execution.LocalExecutor;
import dev.horde.simulation.execution.SweepListener;
import dev.horde.simulation.experiment.ResultBlock;
import dev.horde.simulation.experiment.ResultLayout;
import dev.horde.simulation.statistics.ScenarioStatistics;
import dev.horde.simulation.sweep.Overrides;
import dev.horde.simulation.sweep.Sweep;
import dev.horde.simulation.sweep.SweepReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Runs a sweep of one scenario whose model is an SBML file, and holds its statistics. */
record SbmlFixture(Sweep sweep, ScenarioStatistics statistics) {
    /** Writes the sweep file next to the model, and runs it. */
    static SbmlFixture of(Path model, String rest) throws IOException, InterruptedException {
        Path file =
                Files.writeString(model.resolveSibling("sweep.yaml"), "model: " + model.getFileName() + "\n" + rest);
        // Convert the sweep to text and parse it again, as happens when it is sent to a cluster.
        Sweep sweep =
                SweepReader.parse("test", SweepReader.read(file, Overrides.NONE).text());
        List<ScenarioStatistics> results = new ArrayList<>();
        LocalExecutor.run(sweep, 2, new SweepListener() {
            @Override
            public void progress(long members) {
                assertThat(members).isNotNegative();
            }

            @Override
            public void result(int scenario, ScenarioStatistics statistics) {
                results.add(statistics);
            }
        });
        assertThat(results).hasSize(1);
        assertThat(results.get(0).reason()).isEmpty();
        return new SbmlFixture(sweep, results.get(0));
    }

    double[] series(String output, ScenarioStatistics.Measure measure) {
        ResultBlock block = ResultLayout.of(sweep.experiment()).blocks().stream()
                .filter(s -> s.name().equals(output))
                .findFirst()
                .orElseThrow();
        return IntStream.range(0, block.length())
                .mapToDouble(i -> statistics.get(block.index(i), measure))
                .toArray();
    }

    double[] means(String output) {
        return series(output, ScenarioStatistics.Measure.MEAN);
    }
}
