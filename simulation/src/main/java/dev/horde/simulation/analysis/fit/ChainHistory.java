package dev.horde.simulation.analysis.fit;

import dev.horde.simulation.analysis.fit.worker.AsinhScale;
import dev.horde.simulation.analysis.fit.worker.TransformedPrior;
import dev.horde.simulation.statistics.ChainDiagnostics;
import dev.horde.simulation.statistics.Convergence;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;

/**
 * The states of a fit's many short chains at the end of each round, and the tests of their convergence. The first third
 * of the rounds is warm-up.
 *
 * <p>Only the last state of each chain is a draw, so a chain need not explore the posterior: it must only forget where
 * it was. R-hat measures that from states that are a third of the run apart, and so finds chains that stay in their
 * modes or creep along a ridge. A drift of all chains together shows in the means and standard deviations.
 */
final class ChainHistory {
    /** The chains go on while the last round changes a mean by more than this many standard errors of one mean. */
    private static final double SETTLED = 3;

    /**
     * A change in the second half of the run of this many standard errors is reported. Chance gives one for about 1 parameter in
     * 20,000.
     */
    private static final double DRIFTING = 6;

    private static final String ADVICE = "The posterior may have separate modes or a long curved ridge: look at the"
            + " draws in the report. Narrow the bounds or priors to one mode, hold a parameter constant, or fit"
            + " combinations that the data determine, such as a ratio of two rates.";

    private final List<String> names;
    private final List<TransformedPrior> priors;
    private final List<ParameterParticles> rounds = new ArrayList<>();

    ChainHistory(List<String> names, List<TransformedPrior> priors) {
        this.names = names;
        this.priors = priors;
    }

    /** Chains that failed are replaced by copies of others, so a round with failures starts the history again. */
    void add(ParameterParticles states) {
        if (states.failed() > 0 || (!rounds.isEmpty() && last().failed() > 0)) {
            rounds.clear();
        }
        rounds.add(states);
    }

    boolean hasConverged() {
        return rounds.size() >= 3
                && changedSince(rounds.size() - 2, SETTLED).isEmpty()
                && warning().isEmpty();
    }

    /** Returns the diagnostics of the states after one, two and three thirds of the rounds. */
    Convergence convergence() {
        int end = rounds.size() - 1;
        int spacing = rounds.size() / 3;
        List<ParameterParticles> kept = IntStream.of(end - 2 * spacing, end - spacing, end)
                .distinct()
                .mapToObj(rounds::get)
                .toList();
        int chains = last().members().size();
        return new Convergence(
                names,
                IntStream.range(0, names.size())
                        .mapToObj(i -> ChainDiagnostics.ofManyShort(IntStream.range(0, chains)
                                .mapToObj(chain -> kept.stream()
                                        .mapToDouble(round ->
                                                round.members().get(chain).point()[i])
                                        .toArray())
                                .toArray(double[][]::new)))
                        .toList(),
                ChainDiagnostics.rHatLimitOfManyShort(chains, kept.size()),
                minSampleSize(chains));
    }

    /**
     * The tail's sample size finds a few chains that stay far out, which hardly move R-hat but may set an end of the
     * interval. It is the number of chains if they forget their states, and a third of that if they never do. The limit
     * lies between those, less a margin for the sampling error.
     */
    private static double minSampleSize(int chains) {
        return 0.7 * chains - 4 * Math.sqrt(chains);
    }

    Optional<String> warning() {
        List<String> drifting = changedSince((rounds.size() - 1) / 2, DRIFTING);
        return convergence()
                .warning(ADVICE)
                .or(() -> drifting.isEmpty()
                        ? Optional.empty()
                        : Optional.of("The chains have not converged, so the intervals may be too narrow. The draws of "
                                + String.join(", ", drifting) + " were still drifting or spreading. " + ADVICE));
    }

    private ParameterParticles last() {
        return rounds.get(rounds.size() - 1);
    }

    /** Returns the parameters whose mean or standard deviation has changed since an earlier round. */
    private List<String> changedSince(int round, double standardErrors) {
        return IntStream.range(0, names.size())
                .filter(i -> hasChanged(i, rounds.get(round), standardErrors))
                .mapToObj(names::get)
                .toList();
    }

    private boolean hasChanged(int index, ParameterParticles before, double standardErrors) {
        double[] now = last().coordinate(index);
        DoubleUnaryOperator scale =
                priors.get(index).isLogarithmic() ? DoubleUnaryOperator.identity() : AsinhScale.of(now)::scaled;
        DescriptiveStatistics a = new DescriptiveStatistics(
                DoubleStream.of(before.coordinate(index)).map(scale).toArray());
        DescriptiveStatistics b =
                new DescriptiveStatistics(DoubleStream.of(now).map(scale).toArray());
        double allowed = standardErrors / Math.sqrt(now.length) * b.getStandardDeviation();
        return !(Math.abs(a.getMean() - b.getMean()) <= allowed
                && Math.abs(a.getStandardDeviation() - b.getStandardDeviation()) <= allowed * errorOfSd(b));
    }

    /** Returns the standard error of a standard deviation, relative to that of the mean. It is 0.71 for a normal. */
    private static double errorOfSd(DescriptiveStatistics sample) {
        return sample.getVariance() > 0 ? Math.sqrt(Math.max(2, sample.getKurtosis() + 2)) / 2 : 0;
    }
}
