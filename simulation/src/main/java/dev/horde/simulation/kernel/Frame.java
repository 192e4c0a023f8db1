package dev.horde.simulation.kernel;

/** The numbers that kernels work on. Each thread has its own. */
public final class Frame {
    public final double[] reals;
    public final long[] words;

    /** What one part of a kernel leaves for a later one. */
    double[] spareReals = {};

    long[] spareWords = {};

    Frame(int reals, int words) {
        this.reals = new double[reals];
        this.words = new long[words];
    }

    void reserve(int spare) {
        if (spareReals.length < spare) {
            spareReals = new double[spare];
            spareWords = new long[spare];
        }
    }
}
