package dev.horde.output.score;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.horde.simulation.diagnostics.InvalidInputException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.Statement;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Reads files that DuckDB wrote, as an independent writer. */
class ParquetInputTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"uncompressed", "snappy", "zstd"})
    void eachTypeIsReadAsTheTextOfACsvFile(String compression) throws Exception {
        Path file = folder.resolve("table.parquet");
        try (Connection duckDb = DriverManager.getConnection("jdbc:duckdb:");
                Statement statement = duckDb.createStatement()) {
            statement.execute(
                    "copy (select date '2030-01-12' a, timestamp '2030-01-19 00:00:00' b, '06' c, -1::bigint d,"
                            + " 0.025::float e, 0.975::decimal(4, 3) f, 2.0::double g, null::int h) to '" + file
                            + "' (compression '" + compression + "')");
        }
        try (InputTable table = new ParquetInput(file)) {
            assertThat(table.next()).isTrue();
            assertThat(IntStream.range(0, 8).mapToObj(table::label))
                    .containsExactly("2030-01-12", "2030-01-19", "06", "-1", "0.025", "0.975", "2", "");
            assertThat(table.next()).isFalse();
        }
    }

    @Test
    void anotherCompressionIsRefusedByName() throws Exception {
        Path file = folder.resolve("table.parquet");
        try (Connection duckDb = DriverManager.getConnection("jdbc:duckdb:");
                Statement statement = duckDb.createStatement()) {
            statement.execute("copy (select 1 a) to '" + file + "' (compression 'gzip')");
        }
        assertThatThrownBy(() -> new ParquetInput(file)).hasMessageContaining("compressed with GZIP");
    }

    @Test
    void aFileThatIsNotParquetIsRefused() throws Exception {
        Path file = Files.writeString(folder.resolve("table.parquet"), "date,value\n2030-01-12,1\n");
        assertThatThrownBy(() -> new ParquetInput(file))
                .isInstanceOf(InvalidInputException.class)
                .hasMessageContaining("cannot be read as Parquet");
    }
}
