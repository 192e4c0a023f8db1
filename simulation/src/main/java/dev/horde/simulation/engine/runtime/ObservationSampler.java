package dev.horde.simulation.engine.runtime;

import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.engine.MemberWarning;
import dev.horde.simulation.model.Observation;
import dev.horde.simulation.random.ObservationDistribution;
import dev.horde.simulation.random.RandomStream;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Draws a member's observations at an output time. Each has a random stream of its own, so observing changes neither
 * the dynamics nor another observation. It is for one thread.
 */
public final class ObservationSampler {
    /** A solver may leave a count or its mean this far below 0, or from a whole number. */
    private static final double SOLVER_ERROR = 1e-6;

    private final MemberDriver driver;
    private final List<SamplingKernels.Draw> draws;
    private final long seed;
    private final double[] v;
    private final RandomStream[][] streams;
    private final long[] purposes;
    private final double[] arguments = new double[3];

    /** For each lane, the first draw that was impossible. */
    private final @Nullable String[] errors;

    ObservationSampler(
            MemberDriver driver, List<SamplingKernels.Draw> draws, long seed, double[] registers, int lanes) {
        this.driver = driver;
        this.draws = draws;
        this.seed = seed;
        v = registers;
        purposes = draws.stream()
                .mapToLong(draw -> RandomStream.purpose(
                        "observation " + draw.observation().family().name()))
                .toArray();
        streams = Stream.generate(() ->
                        Stream.generate(RandomStream::new).limit(draws.size()).toArray(RandomStream[]::new))
                .limit(lanes)
                .toArray(RandomStream[][]::new);
        errors = new String[lanes];
    }

    void start(int lane, int member) {
        errors[lane] = null;
        for (int i = 0; i < purposes.length; i++) {
            streams[lane][i].start(seed, member, purposes[i]);
        }
    }

    /** Why the member must count as failed, or null. */
    @Nullable
    String error(int lane) {
        return errors[lane];
    }

    void draw(int lane, double time) {
        for (int i = 0; i < purposes.length; i++) {
            SamplingKernels.Draw draw = draws.get(i);
            ObservationDistribution distribution = draw.observation().distribution();
            for (int element = 0; element < draw.results().length; element++) {
                for (int a = 0; a < draw.arguments().length; a++) {
                    arguments[a] = v[draw.arguments()[a][element] + lane];
                }
                if (distribution.countsFirstArgument()) {
                    arguments[0] = asCount(draw.observation(), element, lane, time);
                }
                double value = distribution.draw(arguments, streams[lane][i]);
                v[draw.results()[element] + lane] = value;
                if (Double.isNaN(value) && errors[lane] == null) {
                    errors[lane] = where(draw.observation(), element, time) + " cannot be drawn from "
                            + distribution.describeInvalid(arguments);
                }
            }
        }
    }

    /**
     * A mean below 0 counts as 0, and trials are rounded. Both give a warning, unless they are within a solver's error.
     */
    private double asCount(Observation observation, int element, int lane, double time) {
        double given = arguments[0];
        double count = observation.distribution().asCount(given);
        if (count != given) {
            adjustment(given, count, () -> where(observation, element, time))
                    .ifPresent(warning -> driver.warn(lane, warning));
        }
        return count;
    }

    /** The warning that a first argument was taken as another count, unless they differ by no more than a solver's error. */
    public static Optional<MemberWarning> adjustment(double given, double count, Supplier<String> where) {
        if (!(Math.abs(count - given) > SOLVER_ERROR * (1 + count))) {
            return Optional.empty();
        }
        return Optional.of(new MemberWarning(
                MemberWarning.Kind.ADJUSTED_OBSERVATION,
                () -> "The first argument of " + where.get() + " is " + NumberText.rounded(given, 6)
                        + ", and was taken as " + NumberText.exact(count) + ". To say that this is meant, put "
                        + (given < 0 ? "max(0, ...)" : "round(...)") + " around it."));
    }

    private static String where(Observation observation, int element, double time) {
        return observation.family().storedName(element) + " at t = " + NumberText.rounded(time, 6);
    }
}
