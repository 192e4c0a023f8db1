package dev.horde.output.tables;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.horde.simulation.io.timeseries.CalendarUnit;
import dev.horde.simulation.sweep.SweepReader;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HubverseTableTest {
    @TempDir
    Path folder;

    @Test
    void rowsHaveDatesAndTheQuantilesOfTheSeries() throws Exception {
        HubverseTable hubverse =
                new HubverseTable(LocalDate.of(2024, 2, 24), CalendarUnit.WEEK, Map.of("location", "US"));
        TableFixture.write(folder, TableFixture.DECAY, new ExportFormats(false, Optional.of(hubverse)));
        Path hub = folder.resolve("hubverse.csv");
        assertThat(hub)
                .content()
                .startsWith("reference_date,target,horizon,target_end_date,location,"
                        + "scenario_id,output_type,output_type_id,value\n");
        assertThat(TableFixture.number(
                        hub,
                        "value",
                        "scenario_id=1",
                        "horizon=1",
                        "target_end_date=2024-03-02",
                        "location=US",
                        "output_type=quantile",
                        "output_type_id=0.05"))
                .isEqualTo(TableFixture.number(folder.resolve("series.csv"), "q0.05", "scenario=1", "time=1"));
    }

    @Test
    void withACalendarTheDatesAreItsOwnAndHorizonsCountFromTheReferenceDate() throws Exception {
        HubverseTable hubverse = new HubverseTable(LocalDate.of(2024, 3, 2), CalendarUnit.WEEK, Map.of());
        TableFixture.write(folder, TableFixture.DATED, new ExportFormats(false, Optional.of(hubverse)));
        assertThat(TableFixture.rows(folder.resolve("hubverse.csv")))
                .filteredOn(row -> "total".equals(row.get("target")))
                .extracting(row -> row.get("horizon") + " " + row.get("target_end_date"))
                .containsExactly("-1 2024-02-24", "0 2024-03-02", "1 2024-03-09");
    }

    @Test
    void aReferenceDateFromWhichNoOutputIsAWholeHorizonAwayIsRefused() {
        HubverseTable hubverse = new HubverseTable(LocalDate.of(2024, 3, 3), CalendarUnit.WEEK, Map.of());
        assertThatThrownBy(() -> hubverse.spec(SweepReader.parse("test", TableFixture.DATED)))
                .hasMessageContaining("a whole number of weeks from 2024-03-03");
    }
}
