package dev.horde.simulation.codegen;

/** The sums of runs of consecutive elements, each times a scalar. The order of a sum depends only on its length. */
final class Totals {
    /** A run of this length is first reduced to {@link #PARTIAL_SUMS} sums in vector lanes. */
    private static final int MIN_LONG_RUN = 128;

    private static final int PARTIAL_SUMS = 2 * MatrixTile.BLOCK;

    private Totals() {}

    /** The step for {@code count} runs of {@code length} terms each. */
    static ArrayStep step(
            ArrayPlace factor, ArrayPlace terms, int length, ArrayPlace result, int count, ArrayStorage storage) {
        if (length < MIN_LONG_RUN) {
            return workspace -> {
                double[][] arrays = workspace.arrays;
                for (int i = 0; i < count; i++) {
                    arrays[result.array()][result.offset() + i] = arrays[factor.array()][factor.offset()]
                            * sum(arrays[terms.array()], terms.offset() + i * length, length);
                }
            };
        }
        ArrayPlace partial = storage.scratch(count * PARTIAL_SUMS);
        LoopStep reduce = DenseProduct.partialSums(count, length, PARTIAL_SUMS)
                .step(storage.constant(new double[] {1}), terms, partial, storage.tiles);
        int rest = length % PARTIAL_SUMS;
        return workspace -> {
            reduce.run(workspace);
            double[][] arrays = workspace.arrays;
            for (int i = 0; i != count; i++) {
                arrays[result.array()][result.offset() + i] = arrays[factor.array()][factor.offset()]
                        * (sum(arrays[partial.array()], partial.offset() + i * PARTIAL_SUMS, PARTIAL_SUMS)
                                + sum(arrays[terms.array()], terms.offset() + (i + 1) * length - rest, rest));
            }
        };
    }

    /** Adds consecutive elements in four partial sums, which do not have to wait for each other. */
    private static double sum(double[] terms, int first, int count) {
        double a = 0;
        double b = 0;
        double c = 0;
        double d = 0;
        int i = first;
        for (int end = first + (count & -4); i != end; i += 4) {
            a += terms[i];
            b += terms[i + 1];
            c += terms[i + 2];
            d += terms[i + 3];
        }
        for (; i != first + count; i++) {
            a += terms[i];
        }
        return (a + b) + (c + d);
    }
}
