package dev.horde.simulation.statistics;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.stream.Stream;

/**
 * Encodes a scenario's statistics as bytes, which a process can set aside and read back itself. The format is only for
 * temporary use.
 */
public final class StatisticsCodec {
    private static final int HEADER_BYTES = 6 * Integer.BYTES;

    private StatisticsCodec() {}

    public static byte[] encode(ScenarioStatistics statistics) {
        byte[] reason = statistics.reason().getBytes(UTF_8);
        double[][] columns = statistics.columns;
        RetainedMembers retained = statistics.retained();
        long size = HEADER_BYTES
                + (long) Integer.BYTES * statistics.size()
                + Double.BYTES
                        * Stream.of(columns).mapToLong(column -> column.length).sum()
                + reason.length
                + ScenarioWarning.bytes(statistics.warnings())
                + retained.members().bytes()
                + retained.trajectories().bytes();
        ByteBuffer out = ByteBuffer.allocate(Math.toIntExact(size)).order(ByteOrder.LITTLE_ENDIAN);
        out.putInt(reason.length)
                .put(reason)
                .putInt(statistics.members())
                .putInt(statistics.failed())
                .putInt(statistics.size())
                .putInt(columns[columns.length - 1].length)
                .putInt(columns.length - ScenarioStatistics.MEASURES);
        SummaryCodec.put(out, statistics.counts);
        for (double[] column : columns) {
            SummaryCodec.put(out, column);
        }
        retained.members().write(out);
        retained.trajectories().write(out);
        ScenarioWarning.write(statistics.warnings(), out);
        return out.array();
    }

    public static ScenarioStatistics decode(byte[] bytes) {
        ByteBuffer in = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
        String reason = SummaryCodec.text(in);
        ScenarioStatistics statistics =
                new ScenarioStatistics(in.getInt(), in.getInt(), reason, in.getInt(), in.getInt(), in.getInt());
        SummaryCodec.get(in, statistics.counts);
        for (double[] column : statistics.columns) {
            SummaryCodec.get(in, column);
        }
        statistics.setRetained(new RetainedMembers(RankedMembers.read(in), RankedMembers.read(in)));
        statistics.setWarnings(ScenarioWarning.read(in));
        return statistics;
    }
}
