package dev.horde.simulation.codegen;

/** The numbers that kernels work on. Each thread has its own. */
public final class RegisterFile {
    public final double[] reals;
    public final long[] words;

    /** Arrays of any length that belong to the caller, who may swap them between runs. */
    public final double[][] banks;

    final double[] uniforms;

    /** How far the rows of a {@link KernelLoop} have moved on. */
    int shift;

    /** What one part of a kernel leaves for a later one. */
    double[] spareReals = {};

    long[] spareWords = {};

    RegisterFile(int reals, int words, double[][] banks, double[] uniforms) {
        this.reals = new double[reals];
        this.words = new long[words];
        this.banks = banks;
        this.uniforms = uniforms;
    }

    /** A frame without rows. Its banks are for the caller to fill in. */
    public static RegisterFile ofBanks(int banks, double[] uniforms) {
        return new RegisterFile(0, 0, new double[banks][0], uniforms);
    }

    /** What kernels have raised in a row since this was last called. */
    public long takeFlags(int row, int lanes) {
        long flags = 0;
        for (int i = Math.min(lanes, VectorSupport.WIDEST) - 1; i != -1; i--) {
            flags |= words[row + i];
            words[row + i] = 0;
        }
        return flags;
    }

    void reserve(int spare) {
        if (spareReals.length < spare) {
            spareReals = new double[spare];
            spareWords = new long[spare];
        }
    }
}
