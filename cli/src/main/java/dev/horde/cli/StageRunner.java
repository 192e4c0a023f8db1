package dev.horde.cli;

import dev.horde.client.error.HordeException;
import dev.horde.output.terminal.Console;
import dev.horde.output.terminal.ProgressBar;
import dev.horde.simulation.diagnostics.Diagnostic;
import dev.horde.simulation.execution.SweepExecutor;
import dev.horde.simulation.execution.SweepListener;
import dev.horde.simulation.statistics.ScenarioStatistics;
import dev.horde.simulation.sweep.Sweep;
import java.util.ArrayList;
import java.util.List;

/** Runs the stages of a fit on a target, and shows the name and the progress of each. */
record StageRunner(ExecutionTarget target, Console console) implements SweepExecutor {
    @Override
    public ScenarioStatistics run(Sweep stage) throws InterruptedException {
        List<ScenarioStatistics> results = new ArrayList<>();
        console.printMessage(Diagnostic.sanitize(stage.name()));
        try (ProgressBar bar = new ProgressBar(console, stage.totalMembers())) {
            target.run(stage, new SweepListener() {
                @Override
                public void progress(long members) {
                    bar.set(members);
                }

                @Override
                public void result(int scenario, ScenarioStatistics statistics) {
                    results.add(statistics);
                }
            });
        }
        return results.stream()
                .findFirst()
                .orElseThrow(() -> new HordeException("A stage of the fit was cancelled, or the job rejected it."
                        + " 'horde status ID' shows the reason for a rejection."
                        + " After a cancellation, use another --seed to start again."));
    }
}
