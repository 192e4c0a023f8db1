package dev.horde.simulation.language;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.Source;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.io.YamlReader;
import dev.horde.simulation.io.YamlWriter;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LongTableTest {
    private static final Map<String, Stratum> STRATA =
            Stratum.readAll((MappingNode) yaml("{age: [child, adult], town: 3, cell: 1000000}"));
    private static final List<Stratum> AGE_AND_TOWN =
            List.copyOf(STRATA.values()).subList(0, 2);

    /** The bytes are 01 52 03 10: skip 1, then 16 * 5 + 2 for -3 / 10^2, and skip 3, then 16 * 1 + 0 for -1. */
    private static final String PACKED = "{'table[2, 3]': {rows: 2, missing: 7, packed: AVIDEA==}}";

    private static Node yaml(String text) {
        return YamlReader.read(new Source("test", text), new DiagnosticCollector());
    }

    @Test
    void expandsToAnElementForEachCombination() {
        assertThat(IndexedName.declaring((ScalarNode) yaml("N[age, town]"), STRATA)
                        .elements(yaml(PACKED)))
                .extracting(e -> e.name() + "=" + e.value().scalar("a number").text())
                .containsExactly(
                        "N[child,1]=7",
                        "N[child,2]=-0.03",
                        "N[child,3]=7",
                        "N[adult,1]=7",
                        "N[adult,2]=7",
                        "N[adult,3]=-1");
    }

    @Test
    void otherValuesAreNotTables() {
        assertThat(LongTable.of(yaml("{table: 1}"), AGE_AND_TOWN)).isEmpty();
        assertThat(LongTable.of(yaml("[1, 2]"), AGE_AND_TOWN)).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"AVID", "AVIDEAA=", "AVIEEA==", "AVIDDw==", "not Base64", "[]"})
    void refusesDamagedRows(String packed) {
        assertThatThrownBy(() -> LongTable.of(yaml(PACKED.replace("AVIDEA==", packed)), AGE_AND_TOWN))
                .hasMessageContaining("damaged or incomplete");
    }

    @Test
    void refusesOtherStrataThanItWasPackedFor() {
        assertThatThrownBy(() -> LongTable.of(yaml(PACKED), AGE_AND_TOWN.subList(0, 1)))
                .hasMessageContaining("this is a table[2, 3], but the indices here need a table[2]");
    }

    @Test
    void aHugeFamilyCanBeDeclaredButNotExpanded() {
        IndexedName name = IndexedName.declaring((ScalarNode) yaml("C[a in cell, b in cell]"), STRATA);
        assertThatThrownBy(() -> name.elements(yaml("1")))
                .hasMessageContaining("1,000,000,000,000 combinations of groups is over the limit");
    }

    @Test
    void countedLabelsAreText() {
        Stratum cell = List.copyOf(STRATA.values()).get(2);
        assertThat(List.of("1", "1000000", "1000001", "0", "06", "+6", "6.0", "", "99999999999999999999"))
                .map(cell::position)
                .containsExactly(0, 999_999, -1, -1, -1, -1, -1, -1, -1);
    }

    @Property(tries = 50, seed = "1")
    void everyBitSurvivesTheSweepText(@ForAll long seed) {
        Random random = new Random(seed);
        Stratum cell = List.copyOf(STRATA.values()).get(2);
        List<Stratum> strata = List.of(cell, cell, cell);
        long[] offsets = random.longs(1 + random.nextInt(300), 0, 1_000_000_000_000_000_000L)
                .sorted()
                .toArray();
        double[] values = new double[offsets.length];
        for (int i = 0; i < values.length; i++) {
            values[i] = switch (random.nextInt(4)) {
                case 0 -> Double.parseDouble((random.nextLong() >> random.nextInt(64)) + "e-" + random.nextInt(20));
                case 1 -> Math.scalb(random.nextDouble(), random.nextInt(2100) - 1050);
                case 2 -> random.nextGaussian();
                default -> random.nextInt();
            };
        }
        Node written = new LongTable(offsets, values, OptionalDouble.of(0.1))
                .toNode(strata, yaml("1").span());
        LongTable read = LongTable.of(yaml(YamlWriter.write(written)), strata).orElseThrow();
        assertThat(read.offsets()).isEqualTo(offsets);
        assertThat(read.values()).isEqualTo(values);
        assertThat(read.missing()).hasValue(0.1);
    }
}
