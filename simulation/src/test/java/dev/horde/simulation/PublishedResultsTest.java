package dev.horde.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.horde.simulation.sweep.Overrides;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Compares the examples with published results. docs/validation.md has the rest, which take too long for a test. */
class PublishedResultsTest {
    private static SweepFixture example(String path) {
        return SweepFixture.example(path, Overrides.NONE);
    }

    @Test
    void boardingSchoolPeakIsTheClosedForm() {
        SweepFixture run = SweepFixture.example(
                "boarding-school.yaml", new Overrides(null, null, List.of("ode"), List.of("rho=202"), Map.of()));
        assertThat(run.metric("peak")).isCloseTo(763 - 202 * (1 + Math.log(762.0 / 202)), within(1e-5));
    }

    @Test
    void thresholdPeakMatchesSeland() {
        assertThat(example("ode/threshold.yaml").inScenario(4).metric("peak")).isCloseTo(31.94, within(0.005));
    }

    @ParameterizedTest
    @CsvSource({"3, 71.3, 230.8, 298.9, 21.0", "33, 61.6, 0.3, 358.6, 201.5", "34, 57.8, 1.2, 331.8, 231.3"})
    void eulerGivesSelandsTable(double day, double s, double i, double z, double r) {
        SweepFixture run = example("ode/walking-dead-euler.yaml");
        assertThat(Stream.of("S", "I", "Z", "R")
                        .mapToDouble(name -> run.mean(name, day))
                        .toArray())
                .containsExactly(new double[] {s, i, z, r}, within(0.1));
    }

    @Test
    void expiringZombiesReachLehmansEquilibrium() {
        SweepFixture run = example("ode/28-days-later.yaml");
        assertThat(run.mean("Z", 200)).isCloseTo(3.00, within(0.005));
        assertThat(run.mean("S", 200_000)).isCloseTo(10.5079, within(1e-4));
        assertThat(run.mean("R", 200_000)).isCloseTo(3162.87, within(0.01));
    }

    @Test
    void worldWarZSettlesAtTheRootOfItsQuadratic() {
        // 250 = 0.03 S^2 + 0.5 S
        assertThat(example("ode/world-war-z.yaml").mean("S", 30)).isCloseTo(250.0 / 3, within(1e-6));
    }

    /** The expected values of this test and the next come from SciPy 1.17 at rtol 1e-11. */
    @Test
    void humansSurviveOnlyAboveSomeMu() {
        SweepFixture run = example("ode/perturbed-szr.yaml");
        assertThat(run.inScenario(1).mean("Z", 1000)).isCloseTo(97.35705982, withinPercentage(1e-3));
        assertThat(run.inScenario(2).mean("S", 1000)).isCloseTo(498.4999909, withinPercentage(1e-3));
        assertThat(example("ode/quarantine.yaml").inScenario(3).mean("Z", 1000))
                .isCloseTo(159.3908325, withinPercentage(1e-3));
    }

    @Test
    void solverDoesNotStepOverCounterAttacks() {
        assertThat(example("ode/counter-attacks.yaml").mean("Z", 200)).isCloseTo(11.54282358, withinPercentage(1e-4));
    }

    @Test
    void areaUnderTheWaveMatchesSeland() {
        assertThat(example("pde/travelling-wave.yaml").metric("area")).isCloseTo(1.43, within(0.005));
    }

    @Test
    @Slow
    void threeTownsAgreeWithAnIndependentSolver() {
        SweepFixture run = example("pde/three-towns.yaml");
        assertThat(IntStream.range(0, 3)
                        .mapToDouble(town -> run.inScenario(town).mean("S", 3))
                        .toArray())
                .containsExactly(new double[] {607, 445, 252}, within(4.0));
    }

    @Test
    void buildingsSaveHumans() {
        SweepFixture run = example("pde/free-areas.yaml");
        assertThat(run.inScenario(1).mean("S", 10))
                .isGreaterThan(2 * run.inScenario(0).mean("S", 10));
    }

    @Test
    void walkersSpreadAsTheRootOfTime() {
        SweepFixture run = example("agents/walkers.yaml");
        run.assertMeanIs(run.index("spread", 2), Math.sqrt(0.02));
        run.assertMeanIs(run.index("spread", 8), Math.sqrt(0.08));
    }

    /**
     * The expected means and sds are from 200 runs of an independent program. The tolerance is four standard errors of
     * the difference.
     */
    @Slow
    @Test
    void theLatticeAgreesWithAnIndependentProgram() throws IOException {
        String text = Files.readString(Path.of("../examples/agents/lattice.yaml"))
                .replace("end: 5000", "end: 2000")
                .replaceAll("(?m)^  (second|third):.*\\n", "");
        SweepFixture run = SweepFixture.of(text);
        Map<String, double[]> reference = Map.of(
                "Human",
                new double[] {59.7, 7.5},
                "Dead",
                new double[] {6.9, 2.9},
                "Zombie",
                new double[] {426.6, 7.9},
                "Destroyed",
                new double[] {6.9, 3.0});
        reference.forEach((group, meanAndSd) -> assertThat(run.mean(group, 2000))
                .as(group)
                .isCloseTo(meanAndSd[0], within(4 * meanAndSd[1] * Math.sqrt(1.0 / 200 + 1.0 / 60))));
    }
}
