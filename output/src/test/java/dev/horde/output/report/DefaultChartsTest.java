package dev.horde.output.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.horde.output.text.AnalysisWriter;
import dev.horde.simulation.analysis.AnalysisResult;
import dev.horde.simulation.analysis.Figure;
import dev.horde.simulation.execution.LocalExecutor;
import dev.horde.simulation.experiment.ResultKind;
import dev.horde.simulation.sweep.Sweep;
import dev.horde.simulation.sweep.SweepReader;
import java.util.List;
import org.junit.jupiter.api.Test;

class DefaultChartsTest {
    /** Differences are used in place of a new kind, because they have both blocks over time and blocks of one value. */
    @Test
    void aKindWithoutItsOwnChartGetsFiguresAndATable() throws InterruptedException {
        Sweep sweep = SweepReader.parse("test", """
                model: {compartments: {X: 0}, parameters: {rate: 1}, equations: {X: rate}}
                time: {end: 2, every: 1}
                cases: {slow: {}, fast: {rate: 3}}
                baseline: slow
                metrics: {last: final(X)}
                """);
        DefaultCharts charts = new DefaultCharts(sweep, List.of(ResultKind.DIFFERENCE));
        LocalExecutor.run(sweep, 1, charts::add);
        AnalysisResult shown = charts.toAnalysis(List.of());

        assertThat(shown.figures()).extracting(Figure::title).containsExactly("difference: X");
        assertThat(shown.figures().get(0).traces()).singleElement().satisfies(trace -> {
            assertThat(trace.label()).isEqualTo("fast");
            assertThat(trace.y()).containsExactly(new double[] {0, 2, 4}, within(1e-9));
        });
        assertThat(AnalysisWriter.displayRows(shown.tables().get(0), sweep, 10))
                .containsExactly(
                        List.of("scenario", "variable", "members", "mean", "sd", "se", "lower", "upper"),
                        List.of("fast", "last", "1", "4", "0", "0", "4", "4"));
    }
}
