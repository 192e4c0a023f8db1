package dev.horde.simulation.statistics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Checks R-hat and the effective sample sizes against closed forms for autoregressive chains. */
class ChainDiagnosticsTest {
    /** Returns stationary AR(1) chains with a standard normal distribution and this correlation at lag 1. */
    private static double[][] autoregressive(int count, int length, double r) {
        Random random = new Random(1);
        double[][] chains = new double[count][length];
        for (double[] chain : chains) {
            chain[0] = random.nextGaussian();
            for (int i = 1; i < length; i++) {
                chain[i] = r * chain[i - 1] + Math.sqrt(1 - r * r) * random.nextGaussian();
            }
        }
        return chains;
    }

    private static double[] mapped(double[] chain, DoubleUnaryOperator change) {
        return DoubleStream.of(chain).map(change).toArray();
    }

    @ParameterizedTest
    @ValueSource(doubles = {-0.3, 0, 0.5, 0.8})
    void autoregressiveChainsHaveTheirKnownSampleSize(double r) {
        ChainDiagnostics diagnostics = ChainDiagnostics.of(autoregressive(8, 5001, r));
        // A sum of autocorrelations up to lag L has a relative error of sqrt(4 L / N): under 5% for the 20 lags of 0.8.
        assertThat(diagnostics.bulkEss()).isCloseTo(40_000 * (1 - r) / (1 + r), withinPercentage(15));
        assertThat(diagnostics.rHat()).isCloseTo(1, within(0.005));
    }

    /** In a chain that repeats each independent draw four times, every function has a quarter of the sample size. */
    @Test
    void repeatedDrawsCountOnceInTheTails() {
        double[][] chains = Stream.of(autoregressive(4, 2500, 0))
                .map(chain -> DoubleStream.of(chain)
                        .flatMap(x -> DoubleStream.of(x, x, x, x))
                        .toArray())
                .toArray(double[][]::new);
        // Four times the relative error of 2.5% for six lags.
        assertThat(ChainDiagnostics.of(chains).tailEss()).isCloseTo(10_000, withinPercentage(10));
    }

    @Test
    void aShiftedChainIsFlagged() {
        double[][] chains = autoregressive(4, 2000, 0);
        chains[0] = mapped(chains[0], x -> x + 1);
        // Two of the eight halves have the mean 1, so the means have the variance 3/14, with an error of 0.01.
        assertThat(ChainDiagnostics.of(chains).rHat()).isCloseTo(Math.sqrt(1 + 3 / 14.0), within(0.02));
        assertThat(ChainDiagnostics.of(chains).bulkEss()).isLessThan(100);
    }

    @Test
    void aRescaledChainIsFlaggedByFoldingAndInTheTails() {
        double[][] chains = autoregressive(4, 2000, 0);
        chains[0] = mapped(chains[0], x -> 3 * x);
        ChainDiagnostics diagnostics = ChainDiagnostics.of(chains);
        assertThat(diagnostics.rHat()).isGreaterThan(1.1);
        assertThat(diagnostics.tailEss()).isLessThan(diagnostics.bulkEss() / 10);
    }

    @Test
    void aTrendIsFlaggedBySplittingEvenInOneChain() {
        double[] chain = autoregressive(1, 2000, 0)[0];
        Arrays.setAll(chain, i -> chain[i] + i / 1000.0);
        assertThat(ChainDiagnostics.of(new double[][] {chain}).rHat()).isGreaterThan(1.1);
    }

    @Test
    void theSampleSizesDependOnlyOnRanks() {
        double[][] chains = autoregressive(4, 500, 0.5);
        ChainDiagnostics heavy = ChainDiagnostics.of(Stream.of(chains)
                .map(c -> mapped(c, x -> Math.exp(20 * x)))
                .toArray(double[][]::new));
        assertThat(heavy.bulkEss()).isEqualTo(ChainDiagnostics.of(chains).bulkEss());
        assertThat(heavy.tailEss()).isEqualTo(ChainDiagnostics.of(chains).tailEss());
    }

    @Test
    void chainsOfTwoValuesHaveDiagnostics() {
        ChainDiagnostics diagnostics = ChainDiagnostics.of(Stream.of(autoregressive(4, 2000, 0))
                .map(chain -> mapped(chain, Math::signum))
                .toArray(double[][]::new));
        assertThat(diagnostics.rHat()).isCloseTo(1, within(0.005));
        // Four times the relative error of 4% for three lags.
        assertThat(diagnostics.tailEss()).isCloseTo(8000, withinPercentage(16));
    }

    @Test
    void constantShortOrMissingDrawsHaveNoDiagnostics() {
        assertThat(ChainDiagnostics.of(new double[3][10])).isEqualTo(ChainDiagnostics.UNDEFINED);
        assertThat(ChainDiagnostics.of(autoregressive(4, 3, 0))).isEqualTo(ChainDiagnostics.UNDEFINED);
        assertThat(ChainDiagnostics.of(new double[0][])).isEqualTo(ChainDiagnostics.UNDEFINED);
        assertThat(ChainDiagnostics.of(new double[][] {{1, 2, Double.NaN, 4}})).isEqualTo(ChainDiagnostics.UNDEFINED);
        assertThatIllegalArgumentException().isThrownBy(() -> ChainDiagnostics.of(new double[][] {{1, 2}, {1}}));
    }

    @Test
    void chainsThatAreStuckApartHaveAnInfiniteRHat() {
        double[][] chains = new double[3][100];
        Arrays.fill(chains[1], 0.1);
        Arrays.fill(chains[2], 0.7);
        assertThat(ChainDiagnostics.of(chains).rHat()).isInfinite();
        assertThat(ChainDiagnostics.of(chains).bulkEss()).isLessThan(6);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 0.5})
    void manyShortChainsShowTheCorrelationOfTheirStates(double r) {
        ChainDiagnostics diagnostics = ChainDiagnostics.ofManyShort(autoregressive(10_000, 2, r));
        // Four standard errors: the correlation has one of at most 0.01, and the variance of the means one of 1.4%.
        assertThat(1 - 1 / (diagnostics.rHat() * diagnostics.rHat())).isCloseTo(r, within(0.04));
        assertThat(diagnostics.bulkEss()).isCloseTo(10_000 / (1 + r), withinPercentage(6));
        assertThat(diagnostics.rHat() > ChainDiagnostics.rHatLimitOfManyShort(10_000, 2))
                .isEqualTo(r > 0);
    }
}
