package dev.horde.simulation.experiment;

import dev.horde.simulation.random.RandomStream;
import java.util.List;

/** Gives each member of a scenario its uncertain parameters. */
public interface ParameterSampler {
    /** Writes a member's draws over their parameters. */
    void draw(int member, double[] parameters);

    /**
     * Each factor has its own stream, so adding one leaves the draws of the others alone. Refuses arguments that their
     * distribution cannot take.
     */
    static ParameterSampler of(Experiment experiment, double[] scenario) {
        return of(experiment.uncertain(), experiment.seed(), scenario);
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
