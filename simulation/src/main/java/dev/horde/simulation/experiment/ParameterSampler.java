package dev.horde.simulation.experiment;

import dev.horde.simulation.random.RandomStream;
import java.util.List;

/** Samples the uncertain parameters for each member of a scenario. */
public interface ParameterSampler {
    /** Overwrites the uncertain parameters in the array with the member's draws. */
    void draw(int member, double[] parameters);

    /**
     * Creates the sampler of a scenario. Each factor has its own random stream, so adding a factor does not change the
     * draws of the others. Throws if the arguments of a distribution are invalid.
     */
    static ParameterSampler of(Experiment experiment, double[] scenario) {
        ParameterSampler independent = of(experiment.uncertain(), experiment.seed(), scenario);
        // The paths of one particle filter have the parameters of that filter.
        FilterSettings filter = experiment.get(ExperimentKeys.FILTER);
        return filter.paths() == 1
                ? independent
                : (member, parameters) -> independent.draw(filter.firstMemberOfFilter(member), parameters);
    }

    static ParameterSampler of(List<UncertainParameter> uncertain, long seed, double[] scenario) {
        double[][] arguments =
                uncertain.stream().map(u -> u.argumentsAt(scenario)).toArray(double[][]::new);
        long[] purposes = uncertain.stream()
                .mapToLong(u -> RandomStream.purpose("parameter " + u.factor()))
                .toArray();
        RandomStream random = new RandomStream();
        return (member, parameters) -> {
            for (int i = 0; i < purposes.length; i++) {
                UncertainParameter u = uncertain.get(i);
                parameters[u.parameter()] =
                        u.distribution().draw(arguments[i], random.start(seed, member, purposes[i]));
            }
        };
    }
}
