package dev.horde.simulation.engine.filter;

import dev.horde.simulation.diagnostics.Diagnostic;
import dev.horde.simulation.engine.DataUse;
import dev.horde.simulation.engine.MemberFailure;
import dev.horde.simulation.engine.MemberWarning;
import dev.horde.simulation.engine.runtime.LikelihoodKernels;
import dev.horde.simulation.engine.runtime.ObservationTime;
import dev.horde.simulation.engine.runtime.ParticleDriver;
import dev.horde.simulation.engine.sampling.BlockDensities;
import dev.horde.simulation.experiment.Blocks;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.experiment.ExperimentKeys;
import dev.horde.simulation.experiment.ObservationResult;
import dev.horde.simulation.experiment.ObservedData;
import dev.horde.simulation.random.ObservationDistribution;
import dev.horde.simulation.random.RandomStream;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Weighs the particles of one filter by each observation, and resamples them. Weights are kept as logarithms, and only
 * their ratios to the largest are ever taken out of those. The observations of one time and block are weighed one after
 * another, so each has its own conditional likelihood.
 */
final class Weights {
    private static final long PURPOSE = RandomStream.purpose("replicates");

    /** The values of each {@link ObservationResult}, one after another. */
    final double[] results;

    private final Experiment experiment;
    private final ObservedData data;
    private final ParticleDriver particleDriver;
    private final LikelihoodKernels kernels;
    private final BlockDensities densities;
    private final FilterWarnings warnings;
    private final int[] blockOfSeries;
    private final int size;
    private final @Nullable RandomStream replicates;

    /** For each block that the present time has weighed, the logarithm of each weight and that of their mean. */
    private final double[][] logWeights;

    private final double[] logMeans;
    private final BitSet weighed = new BitSet();
    private final double[] weights;
    private final int[] ancestors;
    private double[] logDensities;
    private double[][][] arguments = {};

    /** The block whose weights are in {@link #weights}, and their sum. */
    private int lastBlock;

    private double total;

    /** The logarithm of the share of particles that have not failed since the last observation. */
    private double logSurvival;

    Weights(
            Experiment experiment,
            Blocks blocks,
            ParticleDriver particleDriver,
            BlockDensities densities,
            DataUse use) {
        this.experiment = experiment;
        this.particleDriver = particleDriver;
        this.densities = densities;
        data = experiment.data();
        kernels = particleDriver.likelihood();
        size = experiment.get(ExperimentKeys.FILTER).particles();
        warnings = new FilterWarnings(experiment);
        blockOfSeries = blocks.ofSeries();
        replicates =
                use == DataUse.REPLICATES ? new RandomStream().start(particleDriver.filterSeed(), 0, PURPOSE) : null;
        results = new double[ObservationResult.values().length * data.size()];
        logWeights = new double[blocks.count()][0];
        logMeans = new double[blocks.count()];
        weights = new double[size];
        ancestors = new int[size];
        logDensities = new double[size];
    }

    private void set(ObservationResult result, int observation, double value) {
        results[result.ordinal() * data.size() + observation] = value;
    }

    private double get(ObservationResult result, int observation) {
        return results[result.ordinal() * data.size() + observation];
    }

    void countFailures(int failed, MemberFailure first) {
        logSurvival += StrictMath.log1p(-(double) failed / size);
        warnings.countFailures(failed, first.detail());
    }

    /** Takes in the observations of one time. Returns a failure if no particle has valid arguments for one of them. */
    @Nullable
    MemberFailure observe(ParticleCloud cloud, int position, RandomStream random) {
        ObservationTime time = kernels.times.get(position);
        for (ObservationTime.Period period : time.periods()) {
            int[] series = new int[period.observations.length];
            Arrays.setAll(series, i -> data.seriesIndex(period.observations[i]));
            if (arguments.length < series.length) {
                arguments = Stream.generate(() -> BlockDensities.newArguments(size))
                        .limit(series.length)
                        .toArray(double[][][]::new);
            }
            particleDriver.computeArguments(cloud.particles(), series, cloud.counts(period.from), arguments);
            for (int i = 0; i < series.length; i++) {
                String invalid = weigh(period.observations[i], blockOfSeries[series[i]], arguments[i]);
                if (invalid != null) {
                    return new MemberFailure(MemberFailure.Cause.BAD_SETTING, Diagnostic.sanitize(invalid));
                }
            }
            if (period.from != ObservationTime.START
                    && kernels.times.get(period.from).lastUse() == position) {
                cloud.releaseCounts(period.from);
            }
        }
        for (int block = weighed.nextSetBit(0); block >= 0; block = weighed.nextSetBit(block + 1)) {
            if (block != lastBlock) {
                exponentiate(logWeights[block], largest(logWeights[block]));
                lastBlock = block;
            }
            SystematicResampling.draw(weights, total, random.uniform(), ancestors);
            cloud.resample(block, ancestors);
        }
        weighed.clear();
        if (time.lastUse() >= 0) {
            cloud.keepCounts(position);
        }
        return null;
    }

    /** An observation that no particle can explain leaves the weights as they are. Returns a fault, or null. */
    private @Nullable String weigh(int observation, int block, double[][] given) {
        ObservationDistribution distribution = data.seriesOf(observation).distribution();
        if (distribution.countsFirstArgument()) {
            makeCounts(observation, distribution, given[0]);
        }
        densities.ofOneValue(
                distribution,
                kernels.observed[observation],
                kernels.logFactorials[observation],
                given,
                size,
                logDensities);
        predict(observation, distribution, given);
        String invalid = zeroInvalid(observation, given);
        if (invalid != null) {
            return invalid;
        }
        for (int i = 0; weighed.get(block) && i < size; i++) {
            logDensities[i] += logWeights[block][i];
        }
        double largest = largest(logDensities);
        double conditional = Double.NEGATIVE_INFINITY;
        if (largest > Double.NEGATIVE_INFINITY) {
            double squares = exponentiate(logDensities, largest);
            double logMean = largest + StrictMath.log(total / size);
            conditional = logMean - (weighed.get(block) ? logMeans[block] : 0);
            set(ObservationResult.ESS, observation, total * total / squares);
            double[] free = logWeights[block].length == 0 ? new double[size] : logWeights[block];
            logWeights[block] = logDensities;
            logDensities = free;
            logMeans[block] = logMean;
            lastBlock = block;
            weighed.set(block);
        }
        set(ObservationResult.LOG_LIKELIHOOD, observation, conditional + logSurvival);
        logSurvival = 0;
        warnings.check(observation, conditional, get(ObservationResult.ESS, observation));
        return null;
    }

    private void makeCounts(int observation, ObservationDistribution distribution, double[] first) {
        boolean isWhole = distribution.hasTrials();
        for (int i = 0; i < size; i++) {
            if (first[i] < 0 || (isWhole && first[i] != Math.rint(first[i]))) {
                double count = distribution.asCount(first[i]);
                warnings.checkAdjustment(observation, first[i], count);
                first[i] = count;
            }
        }
    }

    /** The mean and the standard deviation are those of the mixture over the particles with valid arguments. */
    private void predict(int observation, ObservationDistribution distribution, double[][] given) {
        double sum = 0;
        double squares = 0;
        int valid = 0;
        double shift = kernels.observed[observation];
        for (int i = 0; i < size; i++) {
            if (!Double.isNaN(logDensities[i])) {
                double difference = distribution.mean(given[0][i], given[1][i]) - shift;
                sum += difference;
                squares += difference * difference + distribution.variance(given[0][i], given[1][i], given[2][i]);
                valid++;
            }
        }
        set(ObservationResult.PREDICTED, observation, shift + sum / valid);
        set(ObservationResult.PREDICTED_SD, observation, Math.sqrt(Math.max(0, squares - sum * sum / valid) / valid));
        set(
                ObservationResult.OBSERVED,
                observation,
                replicates == null
                        ? shift
                        : distribution.draw(argumentsOf(given, replicates.uniformInt(size)), replicates));
    }

    private static double[] argumentsOf(double[][] given, int particle) {
        return new double[] {given[0][particle], given[1][particle], given[2][particle]};
    }

    /** Gives the weight 0 to each particle whose arguments are invalid. Returns the fault if that is all of them. */
    private @Nullable String zeroInvalid(int observation, double[][] given) {
        int invalid = 0;
        int last = 0;
        for (int i = 0; i < size; i++) {
            if (Double.isNaN(logDensities[i])) {
                logDensities[i] = Double.NEGATIVE_INFINITY;
                invalid++;
                last = i;
            }
        }
        if (invalid == 0) {
            return null;
        }
        String fault = data.describe(observation, experiment.times()) + " cannot come from "
                + data.seriesOf(observation).distribution().describeInvalid(argumentsOf(given, last));
        warnings.countFailures(invalid, fault);
        return invalid == size ? fault : null;
    }

    private static double largest(double[] values) {
        double largest = Double.NEGATIVE_INFINITY;
        for (double value : values) {
            if (value > largest) {
                largest = value;
            }
        }
        return largest;
    }

    /** Computes the weights as ratios to the largest, and their total. Returns the sum of their squares. */
    private double exponentiate(double[] logarithms, double largest) {
        densities.exponentials(logarithms, largest, size, weights);
        double sum = 0;
        double squares = 0;
        for (double weight : weights) {
            sum += weight;
            squares += weight * weight;
        }
        total = sum;
        return squares;
    }

    double logLikelihood() {
        double sum = 0;
        for (int i = 0; i < data.size(); i++) {
            sum += get(ObservationResult.LOG_LIKELIHOOD, i);
        }
        return sum;
    }

    List<MemberWarning> warnings() {
        return warnings.all();
    }
}
