package dev.horde.simulation.codegen;

/** The register file: the arrays that hold the values that kernels read and write. Each thread has its own. */
public final class RegisterFile {
    public final double[] reals;
    public final long[] longs;

    /** The array arguments. They may have any length, and belong to the caller, who may replace them between calls. */
    public final double[][] arrays;

    final double[] uniforms;

    /** The offset of the registers that a {@link KernelLoop} advances, in its current iteration. */
    int shift;

    /** The spill registers, which hold the values that one segment computes for a later one. */
    double[] spillReals = {};

    long[] spillLongs = {};

    RegisterFile(int reals, int longs, double[][] arrays, double[] uniforms) {
        this.reals = new double[reals];
        this.longs = new long[longs];
        this.arrays = arrays;
        this.uniforms = uniforms;
    }

    /** Returns a register file without registers. The caller must set its array arguments. */
    public static RegisterFile forArrays(int arrays, double[] uniforms) {
        return new RegisterFile(0, 0, new double[arrays][0], uniforms);
    }

    /** Returns and clears the flags that kernels have set in a flag register. */
    public long takeFlags(int offset, int lanes) {
        long flags = 0;
        for (int i = Math.min(lanes, VectorSupport.MAX_WIDTH) - 1; i != -1; i--) {
            flags |= longs[offset + i];
            longs[offset + i] = 0;
        }
        return flags;
    }

    void reserveSpill(int length) {
        if (spillReals.length < length) {
            spillReals = new double[length];
            spillLongs = new long[length];
        }
    }
}
