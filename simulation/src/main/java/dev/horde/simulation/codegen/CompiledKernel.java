package dev.horde.simulation.codegen;

import java.util.Arrays;
import java.util.List;
import java.util.function.ToIntFunction;

/**
 * The generated code of a kernel, in either scalar or vector form. It checks once per call that all array accesses are
 * in range, so the Vector API's own bounds checks may be turned off.
 */
final class CompiledKernel {
    private final CompiledSegment[] parts;
    private final int mostLanes;
    private final int stride;
    private final int reals;
    private final int words;
    private final int spare;
    private final int rowLength;
    private final int lastShift;
    /** For each array argument, the largest offset at which it is accessed, or Integer.MIN_VALUE if it is unused. */
    private final int[] reach;

    CompiledKernel(InstructionScheduler schedule, int lanes, int stride, KernelLoop repetition) {
        rowLength = RegisterLayout.offset(1, lanes) - RegisterLayout.offset(0, lanes);
        lastShift = (repetition.times() - 1) * rowLength;
        parts = schedule.pieces().stream()
                .map(segment -> SegmentClassWriter.define(segment, lanes, repetition))
                .toArray(CompiledSegment[]::new);
        this.stride = stride;
        ToIntFunction<Segment.Store> length = store -> schedule.cells()
                .filter(cell -> cell.store() == store)
                .mapToInt(
                        cell -> RegisterLayout.offset(cell.row() + 1, lanes) + (repetition.moves(cell) ? lastShift : 0))
                .max()
                .orElse(0);
        reals = length.applyAsInt(Segment.Store.REALS);
        words = length.applyAsInt(Segment.Store.WORDS);
        spare = RegisterLayout.offset(schedule.spareRows(), lanes);
        mostLanes = lanes == RegisterLayout.STRIP && reals + words == 0 ? RegisterLayout.MAX_LANES : lanes;
        List<Segment.Cell> banked = schedule.cells()
                .filter(cell -> cell.store() == Segment.Store.BANK)
                .toList();
        reach = new int[banked.stream().mapToInt(cell -> cell.bank() + 1).max().orElse(0)];
        Arrays.fill(reach, Integer.MIN_VALUE);
        banked.forEach(cell -> reach[cell.bank()] = Math.max(reach[cell.bank()], cell.row()));
    }

    void run(RegisterFile registers, int from, int to) {
        boolean fits = from >= 0
                && to <= mostLanes
                && ((from | to) & (stride - 1)) == 0
                && registers.reals.length >= reals
                && registers.words.length >= words;
        for (int bank = 0; bank != reach.length; bank++) {
            fits &= registers.banks[bank].length >= reach[bank] + to;
        }
        if (!fits) {
            throw new IndexOutOfBoundsException(
                    "the kernel cannot run lanes " + from + " to " + to + " of this register file");
        }
        registers.reserve(spare);
        if (lastShift > 0) {
            for (registers.shift = 0; registers.shift <= lastShift; registers.shift += rowLength) {
                for (CompiledSegment part : parts) {
                    part.run(registers, from, to);
                }
            }
            registers.shift = 0;
            return;
        }
        int strip = parts.length == 1 ? RegisterLayout.MAX_LANES : RegisterLayout.STRIP;
        for (int start = from; start < to; start += strip) {
            int end = Math.min(to, start + strip);
            for (CompiledSegment part : parts) {
                part.run(registers, start, end);
            }
        }
    }
}
