package dev.horde.simulation.codegen;

import org.jspecify.annotations.Nullable;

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

    private @Nullable RegisterFile workspace;

    RegisterFile(int reals, int longs, double[][] arrays, double[] uniforms) {
        this(new double[reals], new long[longs], arrays, uniforms);
    }

    private RegisterFile(double[] reals, long[] longs, double[][] arrays, double[] uniforms) {
        this.reals = reals;
        this.longs = longs;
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

    /** Returns a view of these registers whose array arguments are those that an {@link ArrayPlace} refers to. */
    RegisterFile workspace(int scratchLength, int uniformCount) {
        RegisterFile view = workspace;
        if (view == null || view.uniforms.length < uniformCount) {
            view = new RegisterFile(
                    reals,
                    longs,
                    view == null ? new double[ArrayPlace.ARGUMENTS + arrays.length][0] : view.arrays,
                    new double[uniformCount]);
            view.arrays[ArrayPlace.REGISTERS] = reals;
            workspace = view;
        }
        if (view.arrays[ArrayPlace.SCRATCH].length < scratchLength) {
            view.arrays[ArrayPlace.SCRATCH] = new double[scratchLength];
        }
        for (int i = 0; i != arrays.length; i++) {
            // Storing a reference costs several times as much as comparing it.
            if (view.arrays[ArrayPlace.ARGUMENTS + i] != arrays[i]) {
                view.arrays[ArrayPlace.ARGUMENTS + i] = arrays[i];
            }
        }
        return view;
    }

    void reserveSpill(int length) {
        if (spillReals.length < length) {
            spillReals = new double[length];
            spillLongs = new long[length];
        }
    }
}
