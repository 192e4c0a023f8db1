package dev.horde.output.tables;

import static org.assertj.core.api.Assertions.assertThat;

import dev.horde.simulation.io.timeseries.CalendarUnit;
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
}
