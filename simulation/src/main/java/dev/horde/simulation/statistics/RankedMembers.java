package dev.horde.simulation.statistics;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/**
 * An immutable, bounded list of individual members with their values, sorted by ascending rank and then by member
 * number.
 */
public record RankedMembers(int limit, List<Row> rows) {
    public static final RankedMembers NONE = new RankedMembers(0, List.of());

    /** One member. A rank of NaN sorts last. */
    public record Row(int member, double rank, double[] values) {}

    private static final Comparator<Row> ORDER =
            Comparator.comparingDouble(Row::rank).thenComparingInt(Row::member);

    /** Sorts the rows and keeps the first {@code limit} of them. */
    public static RankedMembers of(int limit, Stream<Row> rows) {
        return new RankedMembers(limit, rows.sorted(ORDER).limit(limit).toList());
    }

    RankedMembers merge(RankedMembers next) {
        return next.rows.isEmpty() ? this : of(next.limit, Stream.concat(rows.stream(), next.rows.stream()));
    }

    int bytes() {
        return 3 * Integer.BYTES + rows.size() * (Integer.BYTES + Double.BYTES * (1 + width()));
    }

    public int width() {
        return rows.isEmpty() ? 0 : rows.get(0).values.length;
    }

    void write(ByteBuffer out) {
        out.putInt(limit).putInt(rows.size()).putInt(width());
        for (Row row : rows) {
            out.putInt(row.member).putDouble(row.rank);
            for (double value : row.values) {
                out.putDouble(value);
            }
        }
    }

    static RankedMembers read(ByteBuffer in) {
        int limit = in.getInt();
        Row[] rows = new Row[in.getInt()];
        int width = in.getInt();
        for (int i = 0; i < rows.length; i++) {
            rows[i] = new Row(in.getInt(), in.getDouble(), new double[width]);
            Arrays.setAll(rows[i].values, column -> in.getDouble());
        }
        return new RankedMembers(limit, List.of(rows));
    }
}
