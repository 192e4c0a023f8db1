package dev.horde.simulation.codegen;

import java.util.Arrays;
import java.util.List;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The generated code of a kernel, in either scalar or vector form. It checks once per call that all array accesses are
 * in range, so the Vector API's own bounds checks may be turned off.
 */
final class CompiledKernel implements KernelCode {
    /** The Vector API is optimised well only when its own methods have a profile. The intrinsics need none. */
    private static final int REHEARSALS = VectorIntrinsics.accessible() ? 1 : 600;

    static final int EMPTY_CALLS = 5000;

    private static final CompiledSegment NO_INSTRUCTIONS = new CompiledSegment() {
        @Override
        void run(RegisterFile registers, int from, int to) {}
    };

    private final CompiledSegment[] segments;
    private final List<CompiledSegment> vectorSegments;
    private final int rehearsalLanes;
    private final int uniformsLength;
    private final int maxLanes;
    private final int stride;
    private final int realsLength;
    private final int longsLength;
    private final int spillLength;
    private final int registerStride;
    private final int lastShift;
    /** For each array argument, the largest offset at which it is accessed, or Integer.MIN_VALUE if it is unused. */
    private final int[] maxOffsets;

    CompiledKernel(InstructionScheduler schedule, int lanes, int stride, KernelLoop loop) {
        registerStride = RegisterLayout.offset(1, lanes) - RegisterLayout.offset(0, lanes);
        lastShift = (loop.iterations() - 1) * registerStride;
        segments = schedule.segments().stream()
                .map(segment -> SegmentClassWriter.define(segment, lanes, loop))
                .toArray(CompiledSegment[]::new);
        vectorSegments = IntStream.range(0, segments.length)
                .filter(i -> schedule.segments().get(i).vectorised())
                .mapToObj(i -> segments[i])
                .toList();
        // Two iterations, so that the JIT compiler sees the loop both repeat and end.
        rehearsalLanes = Math.min(lanes, 2 * stride);
        uniformsLength = schedule.locations()
                .filter(location -> location.storage() == Segment.Storage.UNIFORM)
                .mapToInt(location -> location.index() + 1)
                .max()
                .orElse(0);
        this.stride = stride;
        ToIntFunction<Segment.Storage> length = storage -> schedule.locations()
                .filter(location -> location.storage() == storage)
                .mapToInt(location ->
                        RegisterLayout.offset(location.index() + 1, lanes) + (loop.advances(location) ? lastShift : 0))
                .max()
                .orElse(0);
        realsLength = length.applyAsInt(Segment.Storage.REALS);
        longsLength = length.applyAsInt(Segment.Storage.LONGS);
        spillLength = RegisterLayout.offset(schedule.spillRegisterCount(), lanes);
        maxLanes = lanes == RegisterLayout.STRIP_LANES && realsLength + longsLength == 0
                ? RegisterLayout.MAX_LANES
                : lanes;
        List<Segment.Location> arrayAccesses = schedule.locations()
                .filter(location -> location.storage() == Segment.Storage.ARRAY)
                .toList();
        maxOffsets = new int
                [arrayAccesses.stream()
                        .mapToInt(location -> location.arrayIndex() + 1)
                        .max()
                        .orElse(0)];
        Arrays.fill(maxOffsets, Integer.MIN_VALUE);
        arrayAccesses.forEach(location ->
                maxOffsets[location.arrayIndex()] = Math.max(maxOffsets[location.arrayIndex()], location.index()));
    }

    static CompiledKernel of(List<KernelBuilder.Assignment> assignments, int lanes, KernelLoop loop, Form form) {
        boolean vectors = form == Form.VECTOR;
        return new CompiledKernel(
                new InstructionScheduler(KernelLowering.lower(assignments), vectors),
                lanes,
                vectors ? VectorSupport.width() : 1,
                loop);
    }

    @Override
    public void run(RegisterFile registers, int from, int to) {
        boolean inBounds = from >= 0
                && to <= maxLanes
                && ((from | to) & (stride - 1)) == 0
                && registers.reals.length >= realsLength
                && registers.longs.length >= longsLength;
        for (int array = 0; array != maxOffsets.length; array++) {
            inBounds &= registers.arrays[array].length >= maxOffsets[array] + to;
        }
        if (!inBounds) {
            throw new IndexOutOfBoundsException(
                    "the kernel cannot run lanes " + from + " to " + to + " of this register file");
        }
        registers.reserveSpill(spillLength);
        if (lastShift > 0) {
            for (registers.shift = 0; registers.shift <= lastShift; registers.shift += registerStride) {
                for (CompiledSegment segment : segments) {
                    segment.run(registers, from, to);
                }
            }
            registers.shift = 0;
            return;
        }
        int strip = segments.length == 1 ? RegisterLayout.MAX_LANES : RegisterLayout.STRIP_LANES;
        for (int start = from; start < to; start += strip) {
            int end = Math.min(to, start + strip);
            for (CompiledSegment segment : segments) {
                segment.run(registers, start, end);
            }
        }
    }

    /** The JVM checks the bounds of scalar code. */
    @Override
    public @Nullable CompiledSegment soleSegment() {
        if (segments.length > 1 || stride > 1 || lastShift > 0) {
            return null;
        }
        return segments.length == 0 ? NO_INSTRUCTIONS : segments[0];
    }

    @Override
    public void rehearse() {
        double[][] arrays = new double[maxOffsets.length][];
        Arrays.fill(
                arrays, new double[Math.max(0, IntStream.of(maxOffsets).max().orElse(0)) + rehearsalLanes]);
        RegisterFile scratch = new RegisterFile(realsLength, longsLength, arrays, new double[uniformsLength]);
        scratch.reserveSpill(spillLength);
        for (CompiledSegment segment : vectorSegments) {
            for (int i = 0; i < REHEARSALS; i++) {
                segment.run(scratch, 0, rehearsalLanes);
            }
        }
    }

    @Override
    public void requestOptimisation() {
        RegisterFile unused = RegisterFile.forArrays(0, new double[0]);
        for (CompiledSegment segment : vectorSegments) {
            for (int i = 0; i < EMPTY_CALLS; i++) {
                segment.run(unused, 0, 0);
            }
        }
    }
}
