package dev.horde.simulation.analysis.stability;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.horde.simulation.analysis.AnalysisFixture;
import dev.horde.simulation.sweep.Overrides;
import dev.horde.simulation.sweep.Sweep;
import dev.horde.simulation.sweep.SweepReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;

/** Checks equilibria, eigenvalues, R0 and thresholds against closed forms and published values. */
class StabilityAnalysisTest {
    private static final Path EXAMPLES = Path.of("..", "examples");

    private static AnalysisFixture analyse(Sweep sweep) {
        return new AnalysisFixture(sweep, new StabilityAnalysis(sweep).analyse());
    }

    private static AnalysisFixture analyse(String yaml) {
        return analyse(SweepReader.parse("test", yaml));
    }

    /** Each setting is {@code parameter=value}. */
    private static AnalysisFixture analyseExample(String path, String... settings) {
        return analyse(SweepReader.read(
                EXAMPLES.resolve(path), new Overrides(null, null, List.of(), List.of(settings), Map.of())));
    }

    private static String warnings(AnalysisFixture analysis) {
        return String.join("\n", analysis.result().warnings());
    }

    @Test
    void findsLehmansEquilibriumAndThoseOfTheBasicModel() {
        AnalysisFixture analysis = analyseExample("ode/28-days-later.yaml");
        assertThat(analysis.texts("equilibria", "verdict"))
                .containsExactly("stable", "unstable", "stable", "none found");
        assertThat(analysis.numbers("equilibria", "S", "case=expiring"))
                .containsExactly(new double[] {10.5079}, within(5e-5));
        assertThat(analysis.numbers("equilibria", "Z", "case=expiring"))
                .containsExactly(new double[] {6}, within(1e-8));
        assertThat(analysis.numbers("equilibria", "R", "case=expiring"))
                .containsExactly(new double[] {3162.87}, within(5e-3));
        assertThat(analysis.numbers("eigenvalues", "real", "case=expiring"))
                .containsExactly(new double[] {-0.000100175, -0.0549072, -0.0549072}, within(5e-8));
        assertThat(analysis.numbers("eigenvalues", "imaginary", "case=expiring"))
                .containsExactly(new double[] {0, 0.0518189, -0.0518189}, within(5e-8));
        assertThat(analysis.numbers("equilibria", "S", "case=basic"))
                .containsExactly(new double[] {501, 0}, within(1e-8));
        assertThat(analysis.numbers("eigenvalues", "real", "case=basic", "equilibrium=1"))
                .containsExactly(new double[] {-0.0001, -0.0095 * 501, 0}, within(1e-10));
    }

    @Test
    void theBoardingSchoolHasAFamilyOfEquilibriaAndItsR0() throws IOException {
        String example = Files.readString(EXAMPLES.resolve("boarding-school.yaml"));
        AnalysisFixture analysis = analyse(example.replace("[ode, ssa]", "ode") + "stability: {infected: [I]}");
        assertThat(String.join("\n", analysis.result().summary())).contains("S + I + R = 763");
        assertThat(analysis.numbers("r0", "R0"))
                .containsExactly(new double[] {763 / 50.0, 763 / 202.0, 763 / 400.0}, within(1e-10));
        assertThat(analysis.numbers("equilibria", "family")).containsOnly(1);
    }

    @Test
    void islamsFormulaIsTheNextGenerationR0WithoutResurrection() {
        AnalysisFixture analysis = analyseExample("ode/quarantine-r0.yaml");
        DoubleUnaryOperator formula = mu -> {
            double n = 501;
            double a = -0.5 * (0.05 + 0.01) + 0.1 * -0.01;
            return -0.0095
                    * n
                    * a
                    / ((0.5 + 0.1) * ((0.05 + 0.01) * (0.005 * Math.pow(n, 1 + mu) + 0.001 * n) + 0.001 * n * -0.01));
        };
        assertThat(analysis.numbers("r0", "R0"))
                .containsExactly(
                        DoubleStream.of(analysis.numbers("r0", "mu"))
                                .map(formula)
                                .toArray(),
                        within(1e-9));
        assertThat(formula.applyAsDouble(analysis.numbers("thresholds", "value")[0]))
                .isCloseTo(1, within(1e-8));
        assertThat(warnings(analyseExample("ode/quarantine-r0.yaml", "zeta=0.0001", "mu=0.3")))
                .contains("also fed from R");
    }

    @Test
    void vaccinationAtBirthHasItsTextbookThreshold() {
        AnalysisFixture analysis = analyseExample("stability.yaml");
        double mu = 1 / 25000.0;
        double r0 = 0.125 / ((0.125 + mu) * (0.2 + mu));
        assertThat(analysis.numbers("thresholds", "value")).containsExactly(new double[] {1 - 1 / r0}, within(1e-9));
        assertThat(analysis.numbers("equilibria", "S", "coverage=0.5", "verdict=stable"))
                .containsExactly(new double[] {100000 / r0}, within(1e-4));
        assertThat(analysis.numbers("equilibria", "I", "coverage=0.9", "verdict=stable"))
                .containsExactly(0);
    }

    @Test
    void anAlleeEffectHasThreeEquilibria() {
        AnalysisFixture analysis = analyse("""
            model: {compartments: {X: 30}, equations: {X: X * (X / 20 - 1) * (1 - X / 100)}}
            time: {end: 1}
            """);
        assertThat(DoubleStream.of(analysis.numbers("equilibria", "X", "verdict=stable"))
                        .sorted()
                        .toArray())
                .containsExactly(new double[] {0, 100}, within(1e-7));
        assertThat(analysis.numbers("equilibria", "X", "verdict=unstable"))
                .containsExactly(new double[] {20}, within(1e-7));
    }

    @Test
    void aCentreIsUndecided() {
        AnalysisFixture analysis = analyse("""
            model: {compartments: {H: 10, L: 5}, equations: {H: H - 0.1 * H * L, L: 0.02 * H * L - 0.4 * L}}
            time: {end: 1}
            """);
        assertThat(warnings(analysis)).contains("cannot tell");
        assertThat(analysis.numbers("equilibria", "H", "verdict=undecided"))
                .containsExactly(new double[] {20}, within(1e-7));
    }

    @Test
    void r0OfAgeGroupsIsTheSpectralRadiusOfTheirContacts() {
        AnalysisFixture analysis = analyse("""
            model:
              strata: {age: 2}
              compartments:
                S[age]: 100
                I[age]: 0
              parameters:
                c[a in age, b in age]: [[3, 1], [2, 2]]
              flows:
                infection[a in age]: S[a] -> I[a] @ S[a] / 100 * sum(b in age, c[a, b] * I[b])
                recovery[age]: I[age] -> S[age] @ 2 * I[age]
            time: {end: 1}
            stability: {infected: [I]}
            """);
        assertThat(analysis.numbers("r0", "R0")).containsExactly(new double[] {2}, within(1e-10));
    }

    @Test
    void r0CountsTheInitialCasesAsSusceptibleIfImmunityWanes() {
        AnalysisFixture analysis = analyse("""
            model:
              compartments: {S: 900, I: 100, R: 0, C: 0}
              parameters: {beta: 1}
              flows:
                infection: S -> I + C @ beta * S * I / 1000
                recovery: I -> R @ 0.2 * I
                waning: R -> S @ 0.01 * R
            time: {end: 1}
            sweep: {beta: [0.19, 0.21]}
            stability: {infected: [I]}
            """);
        assertThat(analysis.numbers("r0", "R0")).containsExactly(new double[] {0.95, 1.05}, within(1e-9));
        assertThat(analysis.numbers("thresholds", "value")).containsExactly(new double[] {0.2}, within(1e-8));
        assertThat(DoubleStream.of(analysis.numbers("equilibria", "S")).boxed())
                .allSatisfy(s -> assertThat(s).isCloseTo(1000, within(1e-6)));
    }

    /** This is the Rosenzweig-MacArthur predator-prey model. */
    @Test
    void equilibriaFarAboveTheInitialStateAreFound() {
        AnalysisFixture analysis = analyse("""
            model:
              compartments: {H: 1, P: 1}
              equations: {H: H * (1 - H / 1e5) - H * P / (1e4 + H), P: 0.5 * H * P / (1e4 + H) - 0.2 * P}
            time: {end: 1}
            """);
        assertThat(analysis.numbers("equilibria", "H")).containsExactly(new double[] {1e5, 2e4 / 3, 0}, within(1e-5));
    }

    @Test
    void lorenzHasThreeEquilibria() {
        AnalysisFixture analysis = analyse("""
            model:
              compartments: {u: 1, v: 1, w: 1}
              equations: {u: 10 * (v - u), v: u * (28 - w) - v, w: u * v - 8 / 3 * w}
            time: {end: 1}
            """);
        assertThat(analysis.numbers("equilibria", "u"))
                .containsExactly(new double[] {Math.sqrt(72), 0, -Math.sqrt(72)}, within(1e-8));
    }

    @Test
    void twoEqualStrainsAreOneFamilyEvenInAVeryLargePopulation() {
        AnalysisFixture analysis = analyse("""
            model:
              compartments: {S: 8e9, A: 1, B: 1, R: 0}
              parameters: {mu: 1 / 30000}
              flows:
                a: S -> A @ 0.5 * S * A / 8e9
                b: S -> B @ 0.5 * S * B / 8e9
                ra: A -> R @ 0.2 * A
                rb: B -> R @ 0.2 * B
              equations: {S: mu * (8e9 - S), A: -mu * A, B: -mu * B, R: -mu * R}
            time: {end: 1}
            """);
        assertThat(analysis.texts("equilibria", "verdict"))
                .containsExactly("unstable", "neutral", "neutral", "neutral");
    }
}
