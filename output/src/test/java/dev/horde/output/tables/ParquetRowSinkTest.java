package dev.horde.output.tables;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.Statement;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Reads the Parquet files back with DuckDB, as an independent reader. */
class ParquetRowSinkTest {
    @TempDir
    Path folder;

    @Test
    void eachParquetFileHasTheValuesOfItsCsvFile() throws Exception {
        TableFixture.write(
                folder,
                TableFixture.DECAY + "baseline: süß\nsensitivity: true\nkeep: {members: 4, trajectories: 2}",
                new ExportFormats(true, Optional.empty()));
        for (String table :
                List.of("scenarios", "series", "metrics", "differences", "sensitivity", "members", "trajectories")) {
            try (Connection duckDb = DriverManager.getConnection("jdbc:duckdb:");
                    Statement query = duckDb.createStatement();
                    ResultSet parquet = query.executeQuery(
                            "select * from read_parquet('" + folder.resolve(table + ".parquet") + "')")) {
                for (Map<String, String> row : TableFixture.rows(folder.resolve(table + ".csv"))) {
                    assertThat(parquet.next()).isTrue();
                    for (Map.Entry<String, String> cell : row.entrySet()) {
                        Object value = parquet.getObject(cell.getKey());
                        if (value instanceof Number number) {
                            assertThat(number.doubleValue()).isEqualTo(Double.parseDouble(cell.getValue()));
                        } else {
                            // Only CSV needs the apostrophe that stops a spreadsheet from running a formula.
                            assertThat(value == null ? "" : value)
                                    .as("%s of %s", cell, table)
                                    .isEqualTo(cell.getValue().replace("'=", "="));
                        }
                    }
                }
                assertThat(parquet.next()).isFalse();
            }
        }
    }

    @Test
    void datesAreDatesAndLabelsAreText() throws Exception {
        TableFixture.write(folder, TableFixture.DATED, new ExportFormats(true, Optional.empty()));
        try (Connection duckDb = DriverManager.getConnection("jdbc:duckdb:");
                Statement query = duckDb.createStatement();
                ResultSet parquet = query.executeQuery(
                        "select max(date), min(place) from read_parquet('" + folder.resolve("series.parquet") + "')")) {
            assertThat(parquet.next()).isTrue();
            assertThat(parquet.getObject(1)).isEqualTo(LocalDate.of(2024, 3, 9));
            assertThat(parquet.getObject(2)).isEqualTo("06");
        }
    }
}
