package dev.horde.simulation.codegen;

/** The register file: the arrays that hold the values that kernels read and write. Each thread has its own. */
public final class RegisterFile {
    public final double[] reals;
    public final long[] words;

    /** The array arguments. They may have any length, and belong to the caller, who may replace them between calls. */
    public final double[][] banks;

    final double[] uniforms;

    /** The offset of the registers that a {@link KernelLoop} advances, in its current iteration. */
    int shift;

    /** The spill registers, which hold the values that one segment computes for a later one. */
    double[] spareReals = {};

    long[] spareWords = {};

    RegisterFile(int reals, int words, double[][] banks, double[] uniforms) {
        this.reals = new double[reals];
        this.words = new long[words];
        this.banks = banks;
        this.uniforms = uniforms;
    }

    /** Returns a register file without registers. The caller must set its array arguments. */
    public static RegisterFile ofBanks(int banks, double[] uniforms) {
        return new RegisterFile(0, 0, new double[banks][0], uniforms);
    }

    /** Returns and clears the flags that kernels have set in a flag register. */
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
