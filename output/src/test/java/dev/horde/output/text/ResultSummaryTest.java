package dev.horde.output.text;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.horde.output.terminal.Console;
import dev.horde.simulation.execution.LocalExecutor;
import dev.horde.simulation.sweep.Sweep;
import dev.horde.simulation.sweep.SweepReader;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import org.junit.jupiter.api.Test;

class ResultSummaryTest {
    private static final String GROWTH = """
        model: {compartments: {X: 0}, parameters: {k: 1}, equations: {X: k}}
        time: {start: 2026-11-01, end: 2026-11-15, every: 7}
        """;

    private static String summary(String yaml) throws InterruptedException {
        Sweep sweep = SweepReader.parse("test", yaml);
        ResultSummary summary = new ResultSummary(sweep);
        LocalExecutor.run(sweep, 1, summary::add);
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        PrintStream out = new PrintStream(bytes, true, UTF_8);
        summary.print(new Console(out, out, 0), "");
        return bytes.toString(UTF_8);
    }

    @Test
    void anOutputIsHeadedWithItsLastDate() throws InterruptedException {
        assertThat(summary(GROWTH)).contains("X(2026-11-15)");
    }

    @Test
    void onlyAMetricThatIsATimeIsShownAsADate() throws InterruptedException {
        assertThat(
                        summary(
                                GROWTH
                                        + "metrics: {reached: first_time(X > 3.5), wait: first_time(X > 3.5) - 1, never: first_time(X < 0)}"))
                .containsPattern("ode +2026-11-04 +2.5 +(-|inf)");
    }
}
