package dev.horde.simulation.engine.runtime;

import dev.horde.simulation.engine.MemberRunner;
import dev.horde.simulation.engine.MemberSink;

/** The runner of an engine whose members can pause, and so can be the particles of a filter. */
public interface ParticleRunner extends MemberRunner {
    MemberDriver driver();

    /** Starts whatever the driver has to start, and runs until no lane is active. */
    void runLanes();

    /** Called before the particles of a new filter start, once the driver has that filter's seed. */
    default void beginFilter(ParticleDriver particleDriver) {}

    /** Advances all particles to a time, and executes the events that are due then. */
    default void advance(ParticleDriver particleDriver, Particles particles, double until) {
        particleDriver.beginInterval(particles, until);
        runLanes();
    }

    @Override
    default void run(double[] parameters, int firstMember, int count, MemberSink sink) {
        driver().startBatch(parameters, firstMember, count, sink);
        runLanes();
    }
}
