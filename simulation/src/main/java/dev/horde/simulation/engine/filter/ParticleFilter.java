package dev.horde.simulation.engine.filter;

import dev.horde.simulation.engine.MemberFailure;
import dev.horde.simulation.engine.MemberWarning;
import dev.horde.simulation.engine.ParameterSwarm;
import dev.horde.simulation.engine.runtime.ObservationTime;
import dev.horde.simulation.engine.runtime.ParticleDriver;
import dev.horde.simulation.engine.runtime.ParticleRunner;
import dev.horde.simulation.engine.runtime.Particles;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.random.RandomStream;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One run of the bootstrap particle filter (Gordon, Salmond and Smith 1993), whose estimate of the likelihood is
 * unbiased. With several blocks it is the block particle filter (Rebeschini and van Handel 2015), which is unbiased if
 * they are independent. After the last observation, some particles go on to the end as paths.
 */
final class ParticleFilter {
    private static final long PURPOSE = RandomStream.purpose("resampling");

    private final Experiment experiment;
    private final ParticleRunner engine;
    private final ParticleDriver particleDriver;
    private final ParticleCloud cloud;
    private final Weights weights;
    private final RandomStream random;
    private @Nullable MemberFailure failure;

    ParticleFilter(
            Experiment experiment,
            ParticleRunner engine,
            ParticleDriver particleDriver,
            ParticleCloud cloud,
            Weights weights) {
        this.experiment = experiment;
        this.engine = engine;
        this.particleDriver = particleDriver;
        this.cloud = cloud;
        this.weights = weights;
        random = new RandomStream().start(particleDriver.filterSeed(), 0, PURPOSE);
    }

    /** Without paths the filter ends at the last observation. It stops at the output times in any case, as steps do. */
    void run(SwarmWalk walk, ParameterSwarm swarm, int paths) {
        List<ObservationTime> times = particleDriver.likelihood().times;
        List<Double> outputs = experiment.times().outputs();
        walk.start(swarm, cloud.particles(), particleDriver);
        int output = 0;
        for (int position = 0; position < times.size(); ) {
            double observed = times.get(position).time();
            double stop = output < outputs.size() ? Math.min(observed, outputs.get(output)) : observed;
            if (!advance(stop)) {
                return;
            }
            if (stop == observed) {
                failure = weights.observe(cloud, position, random);
                if (failure != null) {
                    return;
                }
                if (++position < times.size()) {
                    walk.step();
                }
            }
            if (output < outputs.size() && stop == outputs.get(output)) {
                output++;
                if (paths > 0) {
                    cloud.record();
                }
            }
        }
        walk.finish();
        if (paths > 0) {
            continuePaths(paths, outputs.subList(output, outputs.size()));
        }
    }

    /** A particle that fails is replaced, and counts as one of weight 0. Returns false if all of them have failed. */
    private boolean advance(double until) {
        Particles particles = cloud.particles();
        if (Double.isNaN(particles.time())) {
            engine.advance(particleDriver, particles, experiment.times().start());
        }
        if (until > particles.time() && particles.failed.cardinality() < particles.size) {
            engine.advance(particleDriver, particles, until);
        }
        int failed = particles.failed.cardinality();
        if (failed > 0) {
            MemberFailure first = particles.failure(particles.failed.nextSetBit(0));
            if (failed == particles.size) {
                failure = first;
                return false;
            }
            weights.countFailures(failed, first);
            cloud.replaceFailed(random);
        }
        return true;
    }

    private void continuePaths(int paths, List<Double> outputs) {
        cloud.select(paths, random);
        for (double stop : Stream.concat(
                        outputs.stream(), Stream.of(experiment.times().end()))
                .toList()) {
            if (stop > cloud.particles().time() && cloud.particles().failed.cardinality() < paths) {
                engine.advance(particleDriver, cloud.particles(), stop);
            }
            cloud.record();
        }
    }

    /** Why the whole filter has failed, or else this path after the last observation. */
    Optional<MemberFailure> failure(int path) {
        return failure == null && cloud.particles().failed.get(path)
                ? Optional.of(cloud.particles().failure(path))
                : Optional.ofNullable(failure);
    }

    /** The rows of a path at each output time, and last at the end. */
    List<double[]> path(int path) {
        return cloud.path(path);
    }

    double logLikelihood() {
        return weights.logLikelihood();
    }

    /** The values of each {@link ObservationResult}, one after another. */
    double[] observationResults() {
        return weights.results;
    }

    List<MemberWarning> warnings() {
        return Stream.concat(particleDriver.warnings().stream(), weights.warnings().stream())
                .toList();
    }
}
