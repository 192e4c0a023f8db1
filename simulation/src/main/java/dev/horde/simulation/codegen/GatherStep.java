package dev.horde.simulation.codegen;

import java.util.Arrays;
import java.util.stream.IntStream;

/** Builds the step that copies the elements at listed positions of an array. A negative position gives 0. */
final class GatherStep {
    /** Runs of consecutive or equal positions are copied or filled whole if they are this long on average. */
    private static final int MIN_RUN_LENGTH = 12;

    private GatherStep() {}

    static ArrayStep of(ArrayPlace from, int[] positions, ArrayPlace to) {
        IntStream.Builder found = IntStream.builder().add(0);
        for (int start = 0; start < positions.length; ) {
            int end = start + 1;
            int stride = stride(positions, start);
            while (end < positions.length
                    && (positions[start] < 0 ? positions[end] < 0 : positions[end] == positions[end - 1] + stride)) {
                end++;
            }
            found.add(end);
            start = end;
        }
        int[] runs = found.build().toArray();
        return (long) (runs.length - 1) * MIN_RUN_LENGTH <= positions.length
                ? workspace -> copyRuns(
                        workspace.arrays[from.array()],
                        from.offset(),
                        positions,
                        runs,
                        workspace.arrays[to.array()],
                        to.offset())
                : workspace -> copy(
                        workspace.arrays[from.array()],
                        from.offset(),
                        positions,
                        workspace.arrays[to.array()],
                        to.offset());
    }

    private static int stride(int[] positions, int start) {
        return start + 1 < positions.length && positions[start + 1] == positions[start] ? 0 : 1;
    }

    private static void copyRuns(double[] source, int first, int[] positions, int[] runs, double[] target, int at) {
        for (int run = 1; run < runs.length; run++) {
            int start = runs[run - 1];
            int position = positions[start];
            if (position < 0 || stride(positions, start) == 0) {
                Arrays.fill(target, at + start, at + runs[run], position < 0 ? 0 : source[first + position]);
            } else {
                System.arraycopy(source, first + position, target, at + start, runs[run] - start);
            }
        }
    }

    private static void copy(double[] source, int first, int[] positions, double[] target, int at) {
        for (int i = 0; i < positions.length; i++) {
            target[at + i] = positions[i] < 0 ? 0 : source[first + positions[i]];
        }
    }
}
