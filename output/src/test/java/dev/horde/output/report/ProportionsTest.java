package dev.horde.output.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.horde.output.report.ChartData.Curve;
import dev.horde.output.variables.ValueKind;
import dev.horde.output.variables.Variable;
import dev.horde.simulation.execution.LocalExecutor;
import dev.horde.simulation.statistics.ConfidenceInterval;
import dev.horde.simulation.sweep.Sweep;
import dev.horde.simulation.sweep.SweepReader;
import java.util.List;
import org.apache.commons.math3.stat.interval.IntervalUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ProportionsTest {
    private static final String DEATH = """
        model: {compartments: {X: 1}, parameters: {k: 1}, flows: {death: X -> @ k * X}}
        engine: [ode, ssa]
        time: {end: 1, at: [1]}
        members: 100
        quantiles: [0.05, 0.95]
        """;

    private static ChartData.Results results(String yaml) throws InterruptedException {
        Sweep sweep = SweepReader.parse("test", yaml);
        ReportModel report = new ReportModel(sweep);
        LocalExecutor.run(sweep, 1, report::add);
        return report.results();
    }

    @ParameterizedTest
    @CsvSource({"81, 263", "15, 148", "1, 29", "19, 20"})
    void theIntervalIsThatOfCommonsMath(int ones, int samples) {
        ConfidenceInterval interval = Proportions.wilson((double) ones / samples, samples);
        var expected = IntervalUtils.getWilsonScoreInterval(samples, ones, 0.95);
        assertThat(interval.lower()).isCloseTo(expected.getLowerBound(), within(1e-9));
        assertThat(interval.upper()).isCloseTo(expected.getUpperBound(), within(1e-9));
    }

    @Test
    void aConditionHasAnIntervalEvenIfNoMemberMeetsItButOnlyIfMembersAreRandom() throws InterruptedException {
        ChartData.Results results = results(DEATH + "metrics: {grew: final(X > 1), gain: 'max(0, final(X) - 1)'}");
        List<Curve> metrics =
                results.points().stream().map(ChartData.Point::metrics).toList();
        assertThat(metrics.get(0).upper()).isEmpty();
        // With no success in n trials, the upper end is z^2 / (n + z^2).
        assertThat(metrics.get(1).upper()).containsExactly(new double[] {3.8415 / 103.8415, 0}, within(1e-5));
    }

    @Test
    void anOutputThatTurnsOutToBeZeroOrOneHasAnIntervalInPlaceOfItsQuantiles() throws InterruptedException {
        ChartData.Results results = results(DEATH.replace("[ode, ssa]", "ssa") + "outputs: [X, {twice: 2 * X}]");
        List<Curve> series = List.copyOf(results.details()).get(0).series();
        assertThat(series.get(0).upper()[0] - series.get(0).lower()[0]).isBetween(0.15, 0.2);
        assertThat(series.get(1).upper()[0] - series.get(1).lower()[0]).isEqualTo(2);
    }

    @Test
    void aVariableWithOtherValuesInAnyScenarioKeepsItsQuantiles() throws InterruptedException {
        assertThat(results(DEATH).outputs().variables())
                .extracting(Variable::kind)
                .containsExactly(ValueKind.NUMBER);
    }
}
