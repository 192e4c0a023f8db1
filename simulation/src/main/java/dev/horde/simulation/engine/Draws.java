package dev.horde.simulation.engine;

import dev.horde.simulation.random.RandomStream;
import java.util.List;

/** The uncertain parameters of one scenario. Each has its own stream, so adding one leaves the draws of the others alone. */
public final class Draws {
    private final List<Uncertain> uncertain;
    private final long seed;
    private final double[][] arguments;
    private final long[] purposes;
    private final RandomStream random = new RandomStream();

    /** Refuses arguments that their distribution cannot take. */
    public Draws(Experiment experiment, double[] parameters) {
        uncertain = experiment.uncertain();
        seed = experiment.seed();
        arguments = uncertain.stream().map(u -> u.argumentsAt(parameters)).toArray(double[][]::new);
        purposes = uncertain.stream()
                .mapToLong(u -> RandomStream.purpose("parameter " + u.name()))
                .toArray();
    }

    /** Writes a member's draws over their parameters. */
    public void draw(int member, double[] parameters) {
        for (int i = 0; i < purposes.length; i++) {
            Uncertain u = uncertain.get(i);
            parameters[u.parameter()] = u.distribution().draw(arguments[i], random.start(seed, member, purposes[i]));
        }
    }
}
