package dev.horde.simulation.engine.filter;

import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.engine.MemberWarning;
import dev.horde.simulation.engine.runtime.ObservationSampler;
import dev.horde.simulation.experiment.Experiment;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The warnings of one particle filter. Each names the observation to which it applies most. */
final class FilterWarnings {
    /** An observation whose likelihood is below 1e-17 is not explained, although its logarithm is finite. */
    private static final double UNEXPLAINED = StrictMath.log(1e-17);

    /** With fewer effective particles than this, the likelihood of an observation is little more than a guess. */
    private static final double MIN_EFFECTIVE = 5;

    /** The observations that have one fault, and the worst of them. */
    private static final class Worst {
        int count;
        int observation;
        double value = Double.POSITIVE_INFINITY;

        void add(int other, double otherValue) {
            count++;
            if (otherValue < value) {
                observation = other;
                value = otherValue;
            }
        }
    }

    private final Experiment experiment;
    private final Worst unexplained = new Worst();
    private final Worst degenerate = new Worst();
    private @Nullable MemberWarning adjustment;
    private long failures;
    private String firstFailure = "";

    FilterWarnings(Experiment experiment) {
        this.experiment = experiment;
    }

    void check(int observation, double logLikelihood, double effectiveParticles) {
        if (logLikelihood < UNEXPLAINED) {
            unexplained.add(observation, logLikelihood);
        } else if (effectiveParticles < MIN_EFFECTIVE) {
            degenerate.add(observation, effectiveParticles);
        }
    }

    void checkAdjustment(int observation, double given, double count) {
        if (adjustment == null) {
            adjustment = ObservationSampler.adjustment(given, count, () -> describe(observation))
                    .orElse(null);
        }
    }

    void countFailures(int count, String detail) {
        firstFailure = failures == 0 ? detail : firstFailure;
        failures += count;
    }

    private String describe(int observation) {
        return experiment.data().describe(observation, experiment.times());
    }

    List<MemberWarning> all() {
        List<MemberWarning> all = new ArrayList<>(Stream.ofNullable(adjustment).toList());
        if (unexplained.count > 0) {
            all.add(new MemberWarning(MemberWarning.Kind.UNEXPLAINED_OBSERVATION, this::describeUnexplained));
        }
        if (degenerate.count > 0) {
            all.add(
                    new MemberWarning(
                            MemberWarning.Kind.FEW_PARTICLES,
                            () -> "The effective sample size is " + NumberText.rounded(degenerate.value, 2) + " after "
                                    + describe(degenerate.observation)
                                    + (degenerate.count > 1
                                            ? ", and below " + NumberText.exact(MIN_EFFECTIVE) + " after "
                                                    + NumberText.counted(degenerate.count - 1, "other observation")
                                            : "")
                                    + ", so the log-likelihood is probably too low. Use more particles, or allow for more noise."));
        }
        if (failures > 0) {
            all.add(new MemberWarning(
                    MemberWarning.Kind.FAILED_PARTICLES,
                    () -> NumberText.counted((double) failures, "particle")
                            + " failed and got the weight 0. The first: " + firstFailure + "."));
        }
        return all;
    }

    private String describeUnexplained() {
        return "No particle can explain " + describe(unexplained.observation)
                + (unexplained.count > 1
                        ? ", nor " + NumberText.counted(unexplained.count - 1, "other observation")
                        : "")
                + (Double.isInfinite(unexplained.value)
                        ? ". The filter has gone on without it, but the log-likelihood is -inf."
                        : ". Its log-likelihood is " + NumberText.rounded(unexplained.value, 4)
                                + ", and the filter has gone on with the nearest particles.")
                + " If it is a mistake in the data, write NA. Otherwise use more particles, or allow for more noise.";
    }
}
