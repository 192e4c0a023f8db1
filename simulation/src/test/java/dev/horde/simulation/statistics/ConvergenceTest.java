package dev.horde.simulation.statistics;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

/** Checks the sentences about the convergence of chains. */
class ConvergenceTest {
    private static Convergence of(ChainDiagnostics... diagnostics) {
        return new Convergence(
                List.of("a", "b", "c", "d", "e").subList(0, diagnostics.length), List.of(diagnostics), 1.01, 400);
    }

    private static ChainDiagnostics withRHat(double rHat) {
        return new ChainDiagnostics(rHat, 2000, 1500);
    }

    @Test
    void convergedChainsHaveASummaryAndNoWarning() {
        Convergence convergence = of(withRHat(1.001), withRHat(1.004));
        assertThat(convergence.summary())
                .isEqualTo("The largest R-hat is 1.004 (the limit is 1.010), and the smallest effective sample size"
                        + " is 1,500.");
        assertThat(convergence.warning("Run longer.")).isEmpty();
    }

    @Test
    void theWarningNamesTheWorstParametersFirst() {
        assertThat(of(withRHat(1.02), withRHat(1.5), withRHat(1), withRHat(Double.POSITIVE_INFINITY), withRHat(1.2))
                        .warning("Run longer."))
                .contains("The chains have not converged, so the intervals and the draws cannot be trusted. R-hat is"
                        + " above 1.010 for d (infinite), b (1.500), e (1.200) and 1 other. Run longer.");
    }

    @Test
    void aSmallSampleOrAParameterThatNeverMovedGetsAWarning() {
        assertThat(of(new ChainDiagnostics(1, 900, 120.5)).warning("").orElseThrow())
                .contains("too short", "below 400 for a (120).");
        assertThat(of(withRHat(1), ChainDiagnostics.UNDEFINED).warning("").orElseThrow())
                .contains("have not converged", "The draws of b never change");
    }
}
