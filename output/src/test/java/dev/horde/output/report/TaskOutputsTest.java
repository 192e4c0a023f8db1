package dev.horde.output.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.horde.output.terminal.Console;
import dev.horde.output.text.ResultSummary;
import dev.horde.simulation.execution.LocalExecutor;
import dev.horde.simulation.sweep.Sweep;
import dev.horde.simulation.sweep.SweepReader;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The outputs of a member task are shown wherever metrics are. */
class TaskOutputsTest {
    private static final Sweep STAGE = SweepReader.parse("test", """
            model: {compartments: {X: 0}, parameters: {b: 1}, equations: {X: b}}
            time: {end: 1, at: [1]}
            uncertain: {b: 'uniform(0, 5)'}
            members: 1
            trial:
              method: least-squares
              weighted: true
              fitted: 1
              steps: 0
              tolerance: 0
              data: [[0, -1, 2, 1]]
              points: [[1]]
              guides: []
            """);

    @Test
    void theReportListsThem() throws InterruptedException {
        ReportModel report = new ReportModel(STAGE);
        LocalExecutor.run(STAGE, 1, report::add);
        assertThat(report.page(List.of()).json().text())
                .containsSubsequence(
                        "\"name\":\"coordinate_0\"", "\"name\":\"objective\"", "\"name\":\"accepted_moves\"");
    }

    @Test
    void theTerminalSummaryHasAColumnForEach() throws InterruptedException {
        ResultSummary summary = new ResultSummary(STAGE);
        LocalExecutor.run(STAGE, 1, summary::add);
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        PrintStream out = new PrintStream(bytes, true, UTF_8);
        summary.print(new Console(out, out, 0), "");
        assertThat(bytes.toString(UTF_8)).containsPattern("coordinate_0 +objective +accepted_moves\\s+ode +2 ");
    }
}
