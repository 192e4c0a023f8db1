package dev.horde.simulation.analysis.fit;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;

/** Checks that a fit says when its chains have not converged, and only then. */
class ChainConvergenceTest {
    /** Fits an expression of a and b to three observations of 1. */
    private static FitFixture fit(String expression, double sd) throws Exception {
        return FitFixture.of("""
                model: {compartments: {X: 0}, parameters: {a: 1, b: 1}, equations: {X: 0}}
                time: {end: 3}
                fit:
                  parameters: {a: [-3, 3], b: [-3, 3]}
                  observe: {y: {value: "%s", sd: %s}}
                  draws: 200
                  starts: 16
                """.formatted(expression, sd), "day,y\n1,1\n2,1\n3,1\n");
    }

    @Test
    void aNormalPosteriorHasGoodDiagnosticsAndNoWarning() throws Exception {
        FitFixture fit = fit("a + b * (t - 2)", 0.1);
        assertThat(fit.warnings()).isEmpty();
        assertThat(fit.summary()).contains("The largest R-hat is ");
        // With three states of 200 chains, R-hat has a standard error of 0.02, and the sample size one of 8%.
        assertThat(fit.get("a", "r_hat")).isBetween(0.92, 1.08);
        assertThat(fit.get("a", "ess_bulk")).isBetween(140.0, 200.0);
        assertThat(fit.get("b", "ess_tail")).isBetween(140.0, 200.0);
    }

    /** The modes are thin, and lie across each other, so hardly any jump from one lands in the other. */
    @Test
    void separatedModesOfUnequalMassGetAWarning() throws Exception {
        FitFixture fit = fit("if(t == 1, if(a < 0, 1 + (a + 1) / 300, a), if(a < 0, b, 1 + (b - 1) / 100))", 1e-4);
        assertThat(fit.warnings()).contains("The chains have not converged", "for a (");
    }

    /** The second mode is lower by a factor of exp(-2.5^2 / 2), but four times as wide, so it holds 15% of the mass. */
    @Test
    void aLowerButWiderModeGetsItsShareOfTheDraws() throws Exception {
        FitFixture fit = fit("if(t == 1, if(a < 0, 1 + (a + 1) / 4, a), if(t == 2, b, if(a < 0, 1.025, 1)))", 0.01);
        // Three standard errors of 200 draws.
        assertThat(DoubleStream.of(fit.analysis().numbers("draws", "a"))
                        .filter(a -> a < 0)
                        .count())
                .isBetween(15L, 45L);
    }

    @Test
    void aThinRingGetsAWarning() throws Exception {
        FitFixture fit = fit("a^2 + b^2", 0.001);
        assertThat(fit.warnings()).contains("The chains have not converged", "curved ridge");
        assertThat(fit.get("a", "r_hat")).isGreaterThan(1.5);
    }
}
