package dev.horde.simulation.engine.filter;

import dev.horde.simulation.engine.DataUse;
import dev.horde.simulation.engine.MemberFailure;
import dev.horde.simulation.engine.MemberRunner;
import dev.horde.simulation.engine.MemberSink;
import dev.horde.simulation.engine.MemberWarning;
import dev.horde.simulation.engine.runtime.ParticleDriver;
import dev.horde.simulation.engine.runtime.ParticleRunner;
import dev.horde.simulation.engine.runtime.Particles;
import dev.horde.simulation.engine.sampling.BlockDensities;
import dev.horde.simulation.experiment.Blocks;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.experiment.ExperimentKeys;
import dev.horde.simulation.experiment.FilterSettings;
import dev.horde.simulation.experiment.ObservationResult;
import dev.horde.simulation.experiment.ParameterSampler;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Runs members as paths from particle filters. Only the first member of a filter reports its likelihood, so that the
 * statistics of the likelihood are over independent filters.
 */
final class FilterRunner implements MemberRunner {
    private final Experiment experiment;
    private final FilterSettings settings;
    private final ParticleRunner engine;
    private final ParticleDriver particleDriver;
    private final Blocks blocks;
    private final BlockDensities densities = new BlockDensities();
    private final SwarmWalk walk = new SwarmWalk();

    /** The filter that ran last, since the paths of one filter may be asked for in several calls. */
    private @Nullable ParticleFilter last;

    private int lastMember;
    private double[] lastParameters = {};

    FilterRunner(Experiment experiment, ParticleRunner engine, Blocks blocks) {
        this.experiment = experiment;
        this.engine = engine;
        this.blocks = blocks;
        settings = experiment.get(ExperimentKeys.FILTER);
        particleDriver = new ParticleDriver(engine.driver(), blocks);
    }

    @Override
    public void run(double[] scenario, int firstMember, int count, MemberSink sink) {
        ParameterSampler sampler = sink.sampler(experiment, scenario);
        for (int member = firstMember; member - firstMember < count; member++) {
            double[] parameters = scenario.clone();
            sampler.draw(member, parameters);
            ParticleFilter filter = filter(parameters, settings.firstMemberOfFilter(member), sink);
            int path = member - lastMember;
            Optional<MemberFailure> failure = filter.failure(path);
            if (failure.isPresent()) {
                sink.failed(member, failure.get());
            } else {
                for (MemberWarning warning : filter.warnings()) {
                    sink.warn(member, warning);
                }
                report(filter, parameters, member, path, sink);
            }
            last = path + 1 < settings.paths() ? filter : null;
        }
    }

    private ParticleFilter filter(double[] parameters, int member, MemberSink sink) {
        ParticleFilter filter = last;
        if (filter == null || member != lastMember || !Arrays.equals(parameters, lastParameters)) {
            last = null;
            Particles particles = particleDriver.beginFilter(parameters, member, settings.particles(), sink.swarm());
            engine.beginFilter(particleDriver);
            ParticleCloud cloud = new ParticleCloud(particleDriver, particles, blocks.count(), sink.swarm());
            filter = new ParticleFilter(
                    experiment,
                    engine,
                    particleDriver,
                    cloud,
                    new Weights(experiment, blocks, particleDriver, densities, sink.dataUse()));
            filter.run(walk, sink.swarm(), sink.dataUse() == DataUse.RESULTS ? settings.paths() : 0);
            lastMember = member;
            lastParameters = parameters;
        }
        return filter;
    }

    private void report(ParticleFilter filter, double[] parameters, int member, int path, MemberSink sink) {
        int first = ObservationResult.OBSERVED.first(experiment);
        int metric = experiment.outputValueCount() - 1;
        Consumer<double[]> complete = values -> {
            int own = sink.dataUse() == DataUse.RESULTS ? engine.driver().firstValueIndex(0) : 0;
            double[] results = filter.observationResults();
            if (path == 0) {
                System.arraycopy(results, 0, values, own + first, results.length);
            } else {
                Arrays.fill(values, own + first, own + first + results.length, Double.NaN);
            }
            values[own + metric] = path == 0 ? filter.logLikelihood() : Double.NaN;
        };
        if (sink.dataUse() == DataUse.RESULTS) {
            particleDriver.report(parameters, member, filter.path(path), filter.logLikelihood(), complete, sink);
        } else {
            double[] values = new double[experiment.memberValueCount()];
            complete.accept(values);
            sink.completed(values, 0);
        }
    }
}
