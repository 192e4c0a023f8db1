package dev.horde.simulation.analysis.fit;

import dev.horde.simulation.analysis.fit.worker.TransformedPrior;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import org.apache.commons.math3.stat.correlation.PearsonsCorrelation;
import org.apache.commons.math3.stat.ranking.NaturalRanking;

/** Identifiability checks, which warn about fitted parameters that the observations do not determine. */
public final class IdentifiabilityChecks {
    /**
     * If a parameter's 95% interval holds more than this prior probability, the data say little about the parameter.
     */
    private static final double MAX_PRIOR_COVERAGE = 0.8;

    /** A parameter is confounded with the others if they explain more than this fraction of its variance. */
    private static final double MAX_EXPLAINED_VARIANCE = 0.96;

    /**
     * The data determine a parameter, however strongly it is correlated with others, if its 95% interval is narrower
     * than this fraction of both its value and its prior.
     */
    private static final double NARROW_INTERVAL = 0.05;

    private IdentifiabilityChecks() {}

    /** The draws are in the coordinates of the priors. */
    public static List<String> warnings(List<String> names, List<TransformedPrior> priors, List<double[]> draws) {
        List<String> warnings = new ArrayList<>();
        for (int i = 0; i < names.size(); i++) {
            if (coversPrior(priors.get(i), coordinate(draws, i))) {
                warnings.add("The data say little about " + names.get(i)
                        + ": its interval is nearly that of its bounds or prior.");
            }
        }
        BitSet correlated = correlated(priors, draws);
        List<String> confounded = correlated.stream().mapToObj(names::get).toList();
        if (confounded.size() > 1
                && !correlated.stream().allMatch(i -> isDetermined(priors.get(i), coordinate(draws, i)))) {
            warnings.add(
                    "The data cannot tell " + String.join(", ", confounded.subList(0, confounded.size() - 1)) + " and "
                            + confounded.get(confounded.size() - 1) + " apart: a change in one is compensated by "
                            + (confounded.size() == 2 ? "the other" : "the others")
                            + ". Hold one of them constant, or use the draws together, as the fitted sweep does.");
        }
        return warnings;
    }

    public static double[] coordinate(List<double[]> points, int index) {
        return points.stream().mapToDouble(point -> point[index]).toArray();
    }

    /** Whether the interval of these draws is nearly that of the prior. */
    public static boolean coversPrior(TransformedPrior prior, double[] draws) {
        return priorCoverage(prior, draws) > MAX_PRIOR_COVERAGE;
    }

    private static boolean isDetermined(TransformedPrior prior, double[] draws) {
        double lower = prior.value(ModelFitter.quantile(draws, 0.025));
        double upper = prior.value(ModelFitter.quantile(draws, 0.975));
        return upper - lower < NARROW_INTERVAL * Math.abs(lower) && priorCoverage(prior, draws) < NARROW_INTERVAL;
    }

    /** Returns the prior probability of the 95% interval of these draws. */
    private static double priorCoverage(TransformedPrior prior, double[] draws) {
        return prior.cumulativeProbability(ModelFitter.quantile(draws, 0.975))
                - prior.cumulativeProbability(ModelFitter.quantile(draws, 0.025));
    }

    /**
     * Returns the parameters that the others explain by linear regression on the values, their ranks or their
     * logarithms.
     */
    private static BitSet correlated(List<TransformedPrior> priors, List<double[]> draws) {
        List<double[]> values = IntStream.range(0, priors.size())
                .mapToObj(i -> DoubleStream.of(coordinate(draws, i))
                        .map(priors.get(i)::value)
                        .toArray())
                .toList();
        List<UnaryOperator<double[]>> scales = List.of(
                UnaryOperator.identity(),
                new NaturalRanking()::rank,
                column -> DoubleStream.of(column).allMatch(value -> value > 0)
                        ? DoubleStream.of(column).map(StrictMath::log).toArray()
                        : column);
        BitSet correlated = new BitSet();
        for (UnaryOperator<double[]> scale : priors.size() > 1 ? scales : List.<UnaryOperator<double[]>>of()) {
            RealMatrix correlations = new PearsonsCorrelation()
                    .computeCorrelationMatrix(
                            new Array2DRowRealMatrix(values.stream().map(scale).toArray(double[][]::new)).transpose());
            if (Double.isFinite(correlations.getFrobeniusNorm())) {
                RealMatrix inflation = new SingularValueDecomposition(
                                correlations.add(MatrixUtils.createRealIdentityMatrix(priors.size())
                                        .scalarMultiply(1e-6)))
                        .getSolver()
                        .getInverse();
                IntStream.range(0, priors.size())
                        .filter(i -> 1 - 1 / inflation.getEntry(i, i) > MAX_EXPLAINED_VARIANCE)
                        .forEach(correlated::set);
            }
        }
        return correlated;
    }
}
