package dev.horde.simulation.engine.runtime;

import dev.horde.simulation.codegen.RegisterFile;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.engine.DataUse;
import dev.horde.simulation.engine.MemberWarning;
import dev.horde.simulation.engine.sampling.BlockDensities;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.experiment.ExperimentKeys;
import dev.horde.simulation.experiment.ObservationResult;
import dev.horde.simulation.experiment.ObservedData;
import dev.horde.simulation.random.ObservationDistribution;
import dev.horde.simulation.random.RandomStream;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;

/**
 * The likelihood of the data for the members of an engine that is not random. It collects the arguments of each
 * observation as a member passes its time, and computes all densities at the member's end. It is for one thread.
 */
final class ExactLikelihood {
    private static final long PURPOSE = RandomStream.purpose("replicates");

    private final MemberDriver driver;
    private final LikelihoodKernels kernels;
    private final Experiment experiment;
    private final ObservedData data;
    private final RegisterFile registers;
    private final double[] v;
    private final BlockDensities densities = new BlockDensities();
    private final RandomStream random = new RandomStream();
    private final double[] logDensities;

    /** For each lane, the arguments of all observations. */
    private final double[][][] arguments;

    /** For each lane and time, the counts from which later observations count. An array is reused once it is free. */
    private final double[][][] counts;

    private final Deque<double[]> freeCounts = new ArrayDeque<>();
    private final double[] noCounts = {};

    ExactLikelihood(MemberDriver driver, DriverKernels driverKernels, RegisterFile registers) {
        this.driver = driver;
        this.registers = registers;
        v = registers.reals;
        kernels = driverKernels.likelihood;
        experiment = driverKernels.stateLayout.experiment();
        data = experiment.data();
        int lanes = driverKernels.stateLayout.layout().lanes();
        logDensities = new double[data.size()];
        arguments = new double[lanes][0][];
        counts = new double[lanes][kernels.times.size()][];
    }

    /** Takes in the observations of one time, for which the engine has computed its outputs in a lane. */
    void observe(int lane, int position) {
        if (arguments[lane].length == 0) {
            arguments[lane] = BlockDensities.newArguments(data.size());
        }
        ObservationTime time = kernels.times.get(position);
        for (ObservationTime.Period period : time.periods()) {
            for (int i = 0; i < kernels.previousCounts.length; i++) {
                v[kernels.previousCounts[i] + lane] =
                        period.from == ObservationTime.START ? 0 : counts[lane][period.from][i];
            }
            kernels.computeArguments.runLane(registers, lane);
            for (int observation : period.observations) {
                int[] offsets = kernels.arguments[data.seriesIndex(observation)];
                for (int a = 0; a < offsets.length; a++) {
                    arguments[lane][a][observation] = v[offsets[a] + lane];
                }
            }
            if (period.from != ObservationTime.START
                    && kernels.times.get(period.from).lastUse() == position) {
                freeCounts.push(counts[lane][period.from]);
                counts[lane][period.from] = noCounts;
            }
        }
        if (time.lastUse() >= 0) {
            double[] now = freeCounts.isEmpty() ? new double[kernels.counts.length] : freeCounts.pop();
            for (int i = 0; i < now.length; i++) {
                now[i] = v[kernels.counts[i] + lane];
            }
            counts[lane][position] = now;
        }
    }

    /** Writes what a member that has ended reports of each observation, and returns its log-likelihood. */
    double finish(int lane, DataUse use, double[] results, int first) {
        double[][] given = arguments[lane];
        int mean = first + ObservationResult.PREDICTED.first(experiment);
        int sd = first + ObservationResult.PREDICTED_SD.first(experiment);
        for (ObservedData.Series series : data.series()) {
            ObservationDistribution distribution = series.distribution();
            for (int i = series.first(); i < series.end(); i++) {
                if (distribution.countsFirstArgument()) {
                    given[0][i] = asCount(lane, i, given[0][i]);
                }
                results[mean + i] = distribution.mean(given[0][i], given[1][i]);
                results[sd + i] = Math.sqrt(distribution.variance(given[0][i], given[1][i], given[2][i]));
            }
            densities.ofEachValue(
                    distribution,
                    kernels.observed,
                    kernels.logFactorials,
                    given,
                    series.first(),
                    series.end(),
                    logDensities);
        }
        int observed = first + ObservationResult.OBSERVED.first(experiment);
        int ess = first + ObservationResult.ESS.first(experiment);
        System.arraycopy(kernels.observed, 0, results, observed, data.size());
        System.arraycopy(
                logDensities, 0, results, first + ObservationResult.LOG_LIKELIHOOD.first(experiment), data.size());
        Arrays.fill(results, ess, ess + data.size(), Double.NaN);
        random.start(experiment.seed(), driver.member(lane), PURPOSE);
        for (int i = 0; use == DataUse.REPLICATES && i < data.size(); i++) {
            results[observed + i] = data.seriesOf(i).distribution().draw(argumentsOf(given, i), random);
        }
        return total(lane, given);
    }

    private static double[] argumentsOf(double[][] given, int observation) {
        return new double[] {given[0][observation], given[1][observation], given[2][observation]};
    }

    private double asCount(int lane, int observation, double given) {
        ObservedData.Series series = data.seriesOf(observation);
        double count = series.distribution().asCount(given);
        if (count != given) {
            ObservationSampler.adjustment(given, count, () -> data.describe(observation, experiment.times()))
                    .ifPresent(warning -> driver.warn(lane, warning));
        }
        return count;
    }

    /** Throws if an observation's arguments are invalid, which fails the member. */
    private double total(int lane, double[][] given) {
        double total = 0;
        int impossible = 0;
        int firstImpossible = -1;
        for (int i = data.size() - 1; i >= 0; i--) {
            if (Double.isNaN(logDensities[i])) {
                throw new InvalidInputException(
                        ErrorCode.BAD_VALUE,
                        experiment.values().span(ExperimentKeys.OBSERVE),
                        data.describe(i, experiment.times()) + " cannot come from "
                                + data.seriesOf(i).distribution().describeInvalid(argumentsOf(given, i)),
                        "");
            }
            if (logDensities[i] == Double.NEGATIVE_INFINITY) {
                impossible++;
                firstImpossible = i;
            }
            total += logDensities[i];
        }
        if (impossible > 0) {
            int named = firstImpossible;
            int others = impossible - 1;
            driver.warn(
                    lane,
                    MemberWarning.Kind.UNEXPLAINED_OBSERVATION,
                    () -> "The model cannot explain " + data.describe(named, experiment.times())
                            + (others > 0 ? ", nor " + NumberText.counted(others, "other observation") : "")
                            + ", so the log-likelihood is -inf. Allow for reports that the model does not cause,"
                            + " for example by adding a small number to the mean.");
        }
        return total;
    }
}
