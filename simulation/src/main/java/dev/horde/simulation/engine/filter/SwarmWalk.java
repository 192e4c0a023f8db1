package dev.horde.simulation.engine.filter;

import dev.horde.simulation.engine.Lazy;
import dev.horde.simulation.engine.ParameterSwarm;
import dev.horde.simulation.engine.runtime.ParticleDriver;
import dev.horde.simulation.engine.runtime.Particles;
import dev.horde.simulation.engine.sampling.BlockSampler;
import dev.horde.simulation.random.RandomStream;
import java.util.List;

/** Moves the parameters of a {@link ParameterSwarm}, which are the last rows of the particles. It is for one thread. */
final class SwarmWalk {
    private static final long PURPOSE = RandomStream.purpose("swarm");

    private final Lazy<BlockSampler> sampler = new Lazy<>(() -> new BlockSampler(1, Integer.MAX_VALUE));
    private ParameterSwarm swarm = ParameterSwarm.NONE;
    private double[][] rows = {};
    private double[] normals = {};
    private int firstRow;

    /** Gives the particles of a new filter their parameters, and makes the move at the start. */
    void start(ParameterSwarm given, Particles particles, ParticleDriver particleDriver) {
        swarm = given;
        if (swarm.walks().isEmpty()) {
            return;
        }
        rows = particles.rows;
        normals = new double[particles.size];
        firstRow = particleDriver.layout().firstSwarmRow();
        sampler.get().start(0, particleDriver.filterSeed() ^ PURPOSE, 0);
        for (int i = 0; i < swarm.walks().size(); i++) {
            System.arraycopy(swarm.values().get(i), 0, rows[firstRow + i], 0, particles.size);
            move(i, swarm.walks().get(i).initialSd());
        }
    }

    void step() {
        for (int i = 0; i < swarm.walks().size(); i++) {
            move(i, swarm.walks().get(i).sd());
        }
    }

    /** Copies the particles' parameters back into the swarm. */
    void finish() {
        for (int i = 0; i < swarm.walks().size(); i++) {
            System.arraycopy(rows[firstRow + i], 0, swarm.values().get(i), 0, normals.length);
        }
    }

    /** A logarithm moves by the inverse hyperbolic sine of a normal variate, which is as symmetric and needs no exp. */
    private void move(int index, double sd) {
        if (sd == 0) {
            return;
        }
        ParameterSwarm.Walk walk = swarm.walks().get(index);
        sampler.get()
                .draw(BlockSampler.Variate.NORMAL, normals, List.of(new BlockSampler.Run(0, 0, 0, normals.length)), 1);
        double[] values = rows[firstRow + index];
        for (int i = 0; i < values.length; i++) {
            double change = sd * normals[i];
            double moved =
                    walk.isLogarithmic() ? values[i] * (change + Math.sqrt(1 + change * change)) : values[i] + change;
            values[i] = moved >= walk.low() && moved <= walk.high() ? moved : reflected(walk, moved);
        }
    }

    private static double reflected(ParameterSwarm.Walk walk, double value) {
        double bound = value < walk.low() ? walk.low() : walk.high();
        double mirrored = walk.isLogarithmic() ? bound * (bound / value) : 2 * bound - value;
        return Math.max(walk.low(), Math.min(walk.high(), mirrored));
    }
}
