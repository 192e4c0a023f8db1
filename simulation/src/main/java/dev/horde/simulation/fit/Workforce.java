package dev.horde.simulation.fit;

import dev.horde.simulation.stats.Statistics;
import dev.horde.simulation.sweep.Sweep;

/** Runs a sweep of one scenario somewhere, and waits for it. */
public interface Workforce {
    Statistics run(Sweep sweep) throws InterruptedException;
}
