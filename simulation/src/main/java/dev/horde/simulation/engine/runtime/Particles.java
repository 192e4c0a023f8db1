package dev.horde.simulation.engine.runtime;

import static java.util.Objects.requireNonNull;

import dev.horde.simulation.engine.MemberFailure;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Members of a random engine that have been paused at one time. Their state is stored as rows, each with a number for
 * every particle, and as parts of any length, such as the times at which individuals are due to leave. {@link
 * ParticleDriver} says what each row and part is.
 */
public final class Particles {
    private static final double[] EMPTY = {};

    public final int size;
    public final double[][] rows;

    /** For each part and particle, an array that is never changed, so that copies of a particle can share it. */
    public final double[][][] parts;

    /** The particles that have failed since this was last cleared. */
    public final BitSet failed = new BitSet();

    private final Map<Integer, MemberFailure> failures = new HashMap<>();
    double time = Double.NaN;

    Particles(int size, int rowCount, int partCount) {
        this.size = size;
        rows = new double[rowCount][size];
        parts = new double[partCount][size][];
        Stream.of(parts).forEach(part -> Arrays.fill(part, EMPTY));
    }

    /** Returns other particles at the same time, whose state the caller must fill in. */
    public Particles withSize(int otherSize) {
        Particles others = new Particles(otherSize, rows.length, parts.length);
        others.time = time;
        return others;
    }

    public double time() {
        return time;
    }

    /** The first failure of a particle stands. */
    void fail(int particle, MemberFailure failure) {
        if (!failed.get(particle)) {
            failed.set(particle);
            failures.put(particle, failure);
        }
    }

    /** Why one of the {@link #failed} particles has failed. */
    public MemberFailure failure(int particle) {
        return requireNonNull(failures.get(particle));
    }
}
