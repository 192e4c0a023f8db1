package dev.horde.simulation.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.Limits;
import dev.horde.simulation.diagnostics.Source;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Checks that keeping long words from the YAML library changes nothing that is read or written. */
class PackedWordsTest {
    private static final String WORD = "AQ+/09az".repeat(40) + "AA==";

    private static MappingNode read(String text) {
        return YamlReader.read(new Source("test", text), new DiagnosticCollector())
                .mapping("keys");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            packed: WORD                  | WORD
            packed: WORD # packed: WORD   | WORD
            packed: WORD and more         | WORD and more
            packed: "not packed: WORD"    | not packed: WORD
            """)
    void valuesAndTheirPlacesAreUnchanged(String line, String value) {
        String text = "face: 😀\n" + line.replace("WORD", WORD) + "\nlast: 1\n";
        MappingNode keys = read(text);
        assertThat(keys.require("packed", "").scalar("text").text()).isEqualTo(value.replace("WORD", WORD));
        assertThat(keys.require("last", "").span().from()).isEqualTo(text.length() - 2);
    }

    @Test
    void anErrorAfterAWordHasItsOwnLine() {
        assertThatThrownBy(() -> read("packed: " + WORD + "\na: 1\nb: *none")).hasMessageContaining("test:3:4");
    }

    @Test
    void aTextThatContainsThePlaceholderIsWrittenUnchanged() {
        String text = "name: WORD0_\npacked: " + WORD + "\ninner:\n  packed: B" + WORD + "\n";
        assertThat(YamlWriter.write(read(text))).isEqualTo(text);
    }

    @Test
    void wordsDoNotCountTowardsTheLimitOnAFile() {
        String text = "packed: " + "A".repeat(Limits.FILE_BYTES + 4) + "\n";
        assertThat(PackedText.bytes(read(text))).hasSize(Limits.FILE_BYTES / 4 * 3 + 3);
    }
}
