package dev.horde.simulation.engine.agents;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.horde.simulation.Slow;
import dev.horde.simulation.SweepFixture;
import dev.horde.simulation.statistics.ScenarioStatistics.Measure;
import dev.horde.simulation.sweep.Overrides;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/**
 * Compares the walkers' examples with Seland (2014), and with an independent program where the thesis differs from its
 * own rules. Both sides are samples, so a mean may be off by three standard errors of the difference, and by the
 * rounding of the published figure.
 */
class SelandWalkersTest {
    private static final List<String> GROUPS = List.of("S", "I", "Z", "R");

    private static SweepFixture example(String name, int members, String... settings) {
        return SweepFixture.example(
                "agents/" + name + ".yaml",
                new Overrides(String.valueOf(members), null, List.of("agents"), List.of(settings), Map.of()));
    }

    /** The other sample has {@code runs} runs, and is taken to have the same spread as ours. */
    private static void assertAgrees(SweepFixture run, int index, int runs, double expected, String what) {
        double error = Math.hypot(run.get(index, Measure.SE), run.get(index, Measure.SD) / Math.sqrt(runs));
        assertThat(run.get(index, Measure.MEAN)).as(what).isCloseTo(expected, within(3 * error + 0.5));
    }

    private static void assertCounts(SweepFixture run, double minute, int runs, double... expected) {
        for (int i = 0; i < expected.length; i++) {
            assertAgrees(run, run.index(GROUPS.get(i), minute), runs, expected[i], GROUPS.get(i) + " at " + minute);
        }
    }

    private static void assertRandomWalkAgrees(int members) {
        SweepFixture run = example("ten-minutes", members);
        assertCounts(run, 3, 95, 279, 162, 168, 13);
        assertCounts(run, 10, 95, 274, 0, 243, 104);
    }

    private static void assertThreePhasesAgree(int members) {
        SweepFixture run = example("three-phases", members);
        assertCounts(run, 3, 96, 274, 157, 178, 14);
        assertCounts(run, 33, 96, 256, 0, 31, 335);
        assertCounts(run, 34, 96, 256, 0, 28, 338);
    }

    @Test
    void theRandomWalkAgreesWithTheThesis() {
        assertRandomWalkAgrees(100);
    }

    @Test
    void theThreePhasesAgreeWithTheThesis() {
        assertThreePhasesAgree(24);
    }

    @Test
    @Slow
    void manyRandomWalksAgreeWithTheThesis() {
        assertRandomWalkAgrees(500);
    }

    @Test
    @Slow
    void manyRunsOfTheThreePhasesAgreeWithTheThesis() {
        assertThreePhasesAgree(120);
    }

    @Test
    @Slow
    void movingSmartAgreesWithAnIndependentProgram() {
        assertCounts(example("moving-smart", 20, "zombies=1"), 10, 200, 618, 0, 3, 1);
        SweepFixture run = example("moving-smart", 100, "zombies=10");
        assertCounts(run, 3, 400, 47, 229, 333, 22);
        assertCounts(run, 10, 400, 43, 88, 399, 101);
    }

    @Test
    @Slow
    void withBuildingsTheFirstPhaseAndTheSurvivorsAgreeWithTheThesis() {
        SweepFixture run = example("three-phases-buildings", 24);
        assertCounts(run, 3, 100, 331, 130, 149, 12);
        assertCounts(run, 34, 100, 330);
    }

    /** The thesis's peak is that of the mean of its 75 outbreaks. */
    @Test
    @Slow
    void theSchoolsMeanOutbreakPeaksAsInTheThesis() {
        SweepFixture run = example("boarding-school", 80);
        int peak = IntStream.rangeClosed(0, 150)
                .mapToObj(tenths -> run.index("I", tenths / 10.0))
                .max(Comparator.comparingDouble(index -> run.get(index, Measure.MEAN)))
                .orElseThrow();
        assertAgrees(run, peak, 75, 263, "the peak");
    }
}
