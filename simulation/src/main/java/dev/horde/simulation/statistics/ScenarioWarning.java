package dev.horde.simulation.statistics;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * A warning about some members of a scenario.
 *
 * @param kind a short label. It is text, so that a kind from a later version passes through
 * @param detail what happened in the first of those members
 */
public record ScenarioWarning(String kind, int members, int firstMember, String detail) {
    /** Merges the warnings of two consecutive ranges of members. The result has one of each kind, sorted by kind. */
    static List<ScenarioWarning> merge(List<ScenarioWarning> earlier, List<ScenarioWarning> later) {
        if (later.isEmpty()) {
            return earlier;
        }
        Map<String, ScenarioWarning> byKind = new TreeMap<>();
        Stream.concat(earlier.stream(), later.stream())
                .forEach(warning -> byKind.merge(
                        warning.kind,
                        warning,
                        (a, b) -> new ScenarioWarning(a.kind, a.members + b.members, a.firstMember, a.detail)));
        return List.copyOf(byKind.values());
    }

    static int bytes(List<ScenarioWarning> warnings) {
        return Integer.BYTES
                + warnings.stream()
                        .mapToInt(warning -> 4 * Integer.BYTES + (warning.kind + warning.detail).getBytes(UTF_8).length)
                        .sum();
    }

    static void write(List<ScenarioWarning> warnings, ByteBuffer out) {
        out.putInt(warnings.size());
        for (ScenarioWarning warning : warnings) {
            byte[] kind = warning.kind.getBytes(UTF_8);
            byte[] detail = warning.detail.getBytes(UTF_8);
            out.putInt(kind.length)
                    .put(kind)
                    .putInt(warning.members)
                    .putInt(warning.firstMember)
                    .putInt(detail.length)
                    .put(detail);
        }
    }

    static List<ScenarioWarning> read(ByteBuffer in) {
        List<ScenarioWarning> warnings = new ArrayList<>();
        for (int left = in.getInt(); left > 0; left--) {
            warnings.add(new ScenarioWarning(SummaryCodec.text(in), in.getInt(), in.getInt(), SummaryCodec.text(in)));
        }
        return List.copyOf(warnings);
    }
}
