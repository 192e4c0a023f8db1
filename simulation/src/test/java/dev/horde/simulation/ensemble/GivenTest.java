package dev.horde.simulation.ensemble;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.horde.simulation.SweepFixture;
import dev.horde.simulation.experiment.ResultKind;
import dev.horde.simulation.statistics.ScenarioStatistics;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Checks statistics over the members that meet a condition, against closed forms. */
class GivenTest {
    private static final String UNIFORM = """
            time: {end: 1, at: [1]}
            model: {compartments: {X: 0}, parameters: {a: 0, b: 0}, equations: {X: a + b}}
            uncertain: {a: 'uniform(0, 1)'}
            members: 4000
            quantiles: [0.5]
            metrics: {size: final(X), early: first_time(X > 0.75)}
            """;

    @ParameterizedTest
    @ValueSource(strings = {"given: size > 0.6", "given: final(X) > 0.6", "given: a > 0.6\nkeep: {members: all}"})
    void statisticsAreOverTheMembersThatMeetTheCondition(String given) {
        SweepFixture run = SweepFixture.of(UNIFORM + given);
        for (int index : List.of(run.index("size"), run.index("X", 1))) {
            run.assertMeanIs(index, 0.8);
            assertThat(run.get(index, ScenarioStatistics.Measure.MIN)).isGreaterThan(0.6);
            // Both tolerances are four standard errors.
            assertThat(run.statistics().quantile(index, 0)).isCloseTo(0.8, within(0.02));
            assertThat(run.statistics().count(index)).isCloseTo(1600, within(124));
        }
        assertThat(run.statistics().members()).isEqualTo(4000);
    }

    @Test
    void keptMembersAreNotFiltered() {
        SweepFixture run = SweepFixture.of(UNIFORM + "given: size > 0.6\nkeep: {members: all}");
        assertThat(run.statistics().retained().members().rows())
                .hasSize(4000)
                .allSatisfy(row -> assertThat(row.values()[1]).isCloseTo(row.values()[0], within(1e-12)));
    }

    @Test
    void aFirstTimeThatNeverComesIsLaterThanAnyTime() {
        SweepFixture run = SweepFixture.of(UNIFORM + "given: early > 1");
        run.assertMeanIs(run.index("size"), 0.375);
    }

    @Test
    void aDifferenceIsOverTheMembersThatMeetTheConditionInBothCases() {
        SweepFixture run =
                SweepFixture.of(UNIFORM + "given: size > 0.6\ncases: {more: {b: 0.5}, same: {}}\nbaseline: same");
        int difference = run.sweep().layout(0).first(ResultKind.DIFFERENCE);
        assertThat(run.statistics().count(difference))
                .isEqualTo(run.inScenario(1).statistics().countedMembers());
        assertThat(run.statistics().countedMembers()).isCloseTo(3600, within(76));
    }

    @Test
    void aConditionThatChangesWithTimeOrComesWithSensitivityIsRefused() {
        assertThat(SweepFixture.invalidInput(UNIFORM + "given: X > 1")).hasMessageContaining("final(...)");
        assertThat(SweepFixture.invalidInput(UNIFORM + "given: size > 1\nsensitivity: true"))
                .hasMessageContaining("independent factors");
    }
}
