package dev.horde.simulation.analysis.fit;

import dev.horde.simulation.analysis.AnalysisFixture;
import dev.horde.simulation.execution.LocalExecutor;
import dev.horde.simulation.statistics.ScenarioStatistics;
import dev.horde.simulation.sweep.SweepReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Runs a fit in this process, from the text of its sweep and of its data. */
record FitFixture(AnalysisFixture analysis) {
    static FitFixture of(String sweep, String data) throws IOException, InterruptedException {
        Path file = Files.writeString(Files.createTempFile("observations", ".csv"), data);
        try {
            Fitter.Result result = new ModelFitter(SweepReader.parse("test", sweep), file, Optional.empty())
                    .run(stage -> {
                        List<ScenarioStatistics> results = new ArrayList<>();
                        LocalExecutor.run(stage, 2, (scenario, statistics) -> results.add(statistics));
                        return results.get(0);
                    });
            return new FitFixture(new AnalysisFixture(result.sweep(), result.analysis()));
        } finally {
            Files.delete(file);
        }
    }

    double get(String parameter, String column) {
        return analysis.number("fit", column, "parameter=" + parameter);
    }

    String summary() {
        return String.join("\n", analysis.result().summary());
    }

    String warnings() {
        return String.join("\n", analysis.result().warnings());
    }
}
