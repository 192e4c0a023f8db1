package dev.horde.simulation.language;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Limits;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.PackedText;
import dev.horde.simulation.io.ScalarNode;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.StringJoiner;

/**
 * The values of a family from a long table, which has a row for each combination of groups, or for some of them.
 *
 * <p>In a sweep's text it is {@code table[3000, 3000]: {rows: 30000, missing: 0, packed: ...}}, with the sizes of the
 * strata in the brackets. No label has a bracket, so this is never a mapping by label. The form is stored, and must not
 * change.
 */
public final class LongTable {
    private static final String KEY_PREFIX = "table[";
    private static final List<String> KEYS = List.of("rows", "missing", PackedText.KEY);

    private final long[] offsets;
    private final double[] values;
    private final OptionalDouble missing;

    /** Keeps the arrays, and does not copy them. */
    public LongTable(long[] offsets, double[] values, OptionalDouble missing) {
        if (offsets.length != values.length) {
            throw new IllegalArgumentException(offsets.length + " offsets do not match " + values.length + " values");
        }
        this.offsets = offsets;
        this.values = values;
        this.missing = missing;
    }

    /** Whether a value is a long table that has been inlined. This does not unpack it. */
    public static boolean isInlined(Node value) {
        return value instanceof MappingNode mapping
                && mapping.entries().size() == 1
                && mapping.entries().get(0).name().startsWith(KEY_PREFIX);
    }

    /** Unpacks a table over these strata. The result is empty if the value is not a long table that has been inlined. */
    public static Optional<LongTable> of(Node value, List<Stratum> strata) {
        if (!isInlined(value)) {
            return Optional.empty();
        }
        MappingNode.Entry entry = ((MappingNode) value).entries().get(0);
        if (!entry.name().replace(" ", "").equals(key(strata).replace(" ", ""))) {
            throw new InvalidInputException(
                    ErrorCode.TABLE,
                    entry.key().span(),
                    "this is a " + entry.name() + ", but the indices here need a " + key(strata),
                    "keep the strata that it was packed for, or name the table's file in its place");
        }
        MappingNode keys = entry.value().mapping("a packed table").requireKnownKeys("a packed table", KEYS);
        Optional<Node> fallback = keys.find("missing");
        OptionalDouble missing =
                fallback.isPresent() ? OptionalDouble.of(NumberReader.number(fallback.get())) : OptionalDouble.empty();
        int rows = NumberReader.count(keys.require("rows", "1"), "rows", Limits.TABLE_ROWS);
        long combinations = combinations(strata, value.span());
        byte[] bytes = PackedText.bytes(keys);
        if (rows > bytes.length || (missing.isEmpty() && rows != combinations)) {
            throw PackedText.damaged(keys);
        }
        LongTable table = new LongTable(new long[rows], new double[rows], missing);
        if (!PackedRows.unpack(bytes, combinations, table.offsets, table.values)) {
            throw PackedText.damaged(keys);
        }
        return Optional.of(table);
    }

    /** Returns the number of combinations of groups. Throws if their offsets would not fit in a long. */
    public static long combinations(List<Stratum> strata, Span span) {
        double estimate = 1;
        long combinations = 1;
        for (Stratum stratum : strata) {
            estimate *= stratum.size();
            combinations *= stratum.size();
        }
        InvalidInputException.throwIfAbove(
                estimate, Limits.TABLE_COMBINATIONS, "combinations of groups", span, "use fewer groups or indices");
        return combinations;
    }

    /** The offset of each row among all combinations of groups, ascending. The last index changes fastest. */
    public long[] offsets() {
        return offsets;
    }

    /** The value of each row. It may be infinite, but is never NaN. */
    public double[] values() {
        return values;
    }

    /** The value of a combination that has no row. If it is empty, every combination has a row. */
    public OptionalDouble missing() {
        return missing;
    }

    /** Returns the value of any combination of groups. */
    public double value(long offset) {
        int row = missing.isEmpty() ? (int) offset : Arrays.binarySearch(offsets, offset);
        return row >= 0 ? values[row] : missing.orElseThrow();
    }

    /** Returns the table as it stands in a sweep's text. It must have at least one row. */
    public Node toNode(List<Stratum> strata, Span span) {
        MappingNode keys = new MappingNode(List.of(), span).with("rows", Integer.toString(offsets.length));
        if (missing.isPresent()) {
            keys = keys.with("missing", NumberText.exact(missing.getAsDouble()));
        }
        byte[] bytes = PackedRows.pack(combinations(strata, span), offsets, values);
        keys = keys.with(PackedText.KEY, PackedText.entry(bytes, span).value());
        return new MappingNode(List.of(new MappingNode.Entry(new ScalarNode(key(strata), span), keys)), span);
    }

    private static String key(List<Stratum> strata) {
        StringJoiner key = new StringJoiner(", ", KEY_PREFIX, "]");
        for (Stratum stratum : strata) {
            key.add(Integer.toString(stratum.size()));
        }
        return key.toString();
    }
}
