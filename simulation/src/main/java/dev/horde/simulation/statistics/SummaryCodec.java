package dev.horde.simulation.statistics;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.horde.simulation.engine.MemberFailure;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * The binary format of summaries, which is used between workers and in checkpoints. The first byte is the format's
 * version.
 */
public final class SummaryCodec {
    /** Version 1 is the same, without the warnings at the end. */
    private static final byte VERSION = 2;

    private static final int MOMENT_BYTES = Integer.BYTES + 5 * Double.BYTES;
    private static final int ENTRY_BYTES = Double.BYTES + 2 * Integer.BYTES;

    private SummaryCodec() {}

    public static byte[] encode(MergeableSummary summary) {
        Moments moments = summary.moments;
        List<byte[]> texts = summary.failures.entrySet().stream()
                .flatMap(e -> Stream.of(e.getKey().name(), e.getValue().detail()))
                .map(text -> text.getBytes(UTF_8))
                .toList();
        long size = 1L
                + ScenarioWarning.bytes(summary.warnings)
                + summary.retained.members().bytes()
                + summary.retained.trajectories().bytes()
                + 4L * Integer.BYTES
                + (long) moments.count.length * MOMENT_BYTES
                + texts.stream()
                        .mapToLong(text -> text.length + 2L * Integer.BYTES)
                        .sum()
                + Stream.of(summary.sketches)
                        .mapToLong(sketch -> Integer.BYTES + (long) sketch.values.length * ENTRY_BYTES)
                        .sum();
        ByteBuffer out = ByteBuffer.allocate(Math.toIntExact(size)).order(ByteOrder.LITTLE_ENDIAN);
        out.put(VERSION)
                .putInt(summary.completed)
                .putInt(moments.count.length)
                .putInt(summary.sketches.length)
                .putInt(summary.failures.size());
        put(out, moments.count);
        columns(moments).forEach(column -> put(out, column));
        for (QuantileSketch sketch : summary.sketches) {
            out.putInt(sketch.values.length);
            put(out, sketch.values);
            put(out, sketch.countBelow);
            put(out, sketch.countAtOrBelow);
        }
        Iterator<byte[]> next = texts.iterator();
        for (MergeableSummary.FailureCount failed : summary.failures.values()) {
            for (byte[] text : List.of(next.next(), next.next())) {
                out.putInt(text.length).put(text);
            }
            out.putInt(failed.count()).putInt(failed.firstMember());
        }
        summary.retained.members().write(out);
        summary.retained.trajectories().write(out);
        ScenarioWarning.write(summary.warnings, out);
        return out.array();
    }

    public static MergeableSummary decode(byte[] bytes) {
        ByteBuffer in = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
        byte version = in.get();
        if (version < 1 || version > VERSION) {
            throw new IllegalArgumentException("a summary of format " + version + " needs a later version of Horde");
        }
        int completed = in.getInt();
        Moments moments = new Moments(in.getInt());
        QuantileSketch[] sketches = new QuantileSketch[in.getInt()];
        int causes = in.getInt();
        get(in, moments.count);
        columns(moments).forEach(column -> get(in, column));
        for (int i = 0; i < sketches.length; i++) {
            int size = in.getInt();
            sketches[i] = new QuantileSketch(get(in, new double[size]), get(in, new int[size]), get(in, new int[size]));
        }
        Map<MemberFailure.Cause, MergeableSummary.FailureCount> failures = new TreeMap<>();
        for (int i = 0; i < causes; i++) {
            MemberFailure.Cause cause = MemberFailure.Cause.valueOf(text(in));
            String detail = text(in);
            failures.put(cause, new MergeableSummary.FailureCount(in.getInt(), in.getInt(), detail));
        }
        return new MergeableSummary(completed, moments, sketches, failures)
                .withRetained(new RetainedMembers(RankedMembers.read(in), RankedMembers.read(in)))
                .withWarnings(version == 1 ? List.of() : ScenarioWarning.read(in));
    }

    private static List<double[]> columns(Moments moments) {
        return List.of(moments.shift, moments.sum, moments.squares, moments.min, moments.max);
    }

    static void put(ByteBuffer out, double[] values) {
        out.asDoubleBuffer().put(values);
        out.position(out.position() + values.length * Double.BYTES);
    }

    static void put(ByteBuffer out, int[] values) {
        out.asIntBuffer().put(values);
        out.position(out.position() + values.length * Integer.BYTES);
    }

    static double[] get(ByteBuffer in, double[] values) {
        in.asDoubleBuffer().get(values);
        in.position(in.position() + values.length * Double.BYTES);
        return values;
    }

    static int[] get(ByteBuffer in, int[] values) {
        in.asIntBuffer().get(values);
        in.position(in.position() + values.length * Integer.BYTES);
        return values;
    }

    static String text(ByteBuffer in) {
        byte[] text = new byte[in.getInt()];
        in.get(text);
        return new String(text, UTF_8);
    }
}
