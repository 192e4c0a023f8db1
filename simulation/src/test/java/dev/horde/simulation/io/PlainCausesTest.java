package dev.horde.simulation.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Source;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Checks that what the YAML parser or the system reports reaches the user in plain words. */
class PlainCausesTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            a: @x                 | a value cannot start with '@'
            a: *                  | no name follows
            a: !x!y z             | a value cannot start with '!'
            a:;  b: 1; c: 2       | does not line up with the entries above it
            %YAML 2.0;---;a: 1    | only version 1 of YAML
            a: "\\UFFFFFFFF"      | this escape stands for no character
            """)
    void brokenYaml(String lines, String words) {
        Source source = new Source("test", lines.replace(';', '\n') + "\n");
        assertThatThrownBy(() -> YamlReader.read(source, new DiagnosticCollector()))
                .isInstanceOf(InvalidInputException.class)
                .hasMessageContaining(words);
    }

    @Test
    void aPathThroughAFile(@TempDir Path folder) throws IOException {
        Path path = Files.createFile(folder.resolve("file")).resolve("model.xml");
        assertThatThrownBy(() -> TextFiles.bytes(path, new Source("test", "").start()))
                .hasMessageContaining("a part of the path is a file")
                .hasMessageNotContaining("Exception");
    }

    @Test
    void aWrappedErrorOfTheSystem() {
        assertThat(SystemErrors.explain(new UncheckedIOException(new IOException("No space left on device"))))
                .isEqualTo("the disk is full");
    }
}
