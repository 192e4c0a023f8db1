package dev.horde.simulation.io.timeseries;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Source;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.RowFilter;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.io.TextFiles;
import java.io.IOException;
import java.time.LocalDate;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Checks how observations and their dates are read from a CSV file. */
class TimeSeriesTableTest {
    /** Reads the column y, for a model that starts at time 0 and counts time in days. */
    private static List<TimeSeriesTable.Observation> read(
            byte[] file, Optional<LocalDate> timeZero, Optional<DateParser.Order> order) {
        DiagnosticCollector diagnostics = new DiagnosticCollector();
        ScalarNode column = new ScalarNode("y", new Source("test", "y").whole());
        TimeSeriesTable table = new TimeSeriesTable(
                TextFiles.decode("data.csv", file, diagnostics),
                List.of(column),
                RowFilter.read(new MappingNode(List.of(), column.span())),
                new TimeOptions(
                        Optional.empty(),
                        timeZero.map(date -> new ScalarNode(date.toString(), column.span())),
                        Optional.empty(),
                        Optional.empty(),
                        order,
                        Optional.empty()),
                TimeSeriesTable.Placement.START,
                diagnostics);
        List<TimeSeriesTable.Observation> readings = table.column(column);
        diagnostics.throwIfAny();
        return readings;
    }

    /** In these cases, a slash stands for a line break. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        UTF-8        | date,y/2026-01-30,1.5/2026-01-31,2/2026-02-02,3.25/2026-02-03,4
        UTF-16       | Reports/ /Date;Y/30.01.2026;1,5/31.01.2026;2/01.02.2026;/02.02.2026;3,25/03.02.2026;4
        windows-1252 | y;date/4;3 févr. 2026/3,25;2 févr. 2026/2;31 janv. 2026/1,5;30 janv. 2026
        UTF-8        | date,y/"Jan 30, 2026",1.5/"Jan 31, 2026",2/"Feb 2, 2026",3.25/"Feb 3, 2026",4/Total,10.75
        UTF-8        | date,y/1-30-26,1.5/1-31-26,2/2-2-26,3.25/2-3-26,4
        UTF-8        | date,y/46052,1.5/46053,2/46055,3.25/46056,4
        """)
    void commonEncodingsSeparatorsAndDateFormatsAreRead(String encoding, String text) throws IOException {
        List<TimeSeriesTable.Observation> readings = read(
                text.replace("/", "\r\n").getBytes(encoding), Optional.of(LocalDate.of(2026, 1, 29)), Optional.empty());
        assertThat(readings).extracting(TimeSeriesTable.Observation::time).containsExactly(1.0, 2.0, 4.0, 5.0);
        assertThat(readings).extracting(TimeSeriesTable.Observation::value).containsExactly(1.5, 2.0, 3.25, 4.0);
    }

    @Test
    void anAmbiguousDateIsInvalidUnlessItsOrderIsGiven() {
        byte[] file = "date,y\n01/02/2026,0\n02/02/2026,1.1\n04/02/2026,2.9\n".getBytes(UTF_8);
        assertThatThrownBy(() -> read(file, Optional.empty(), Optional.empty()))
                .isInstanceOf(InvalidInputException.class)
                .hasMessageContainingAll("data.csv:2:1", "2026-02-01 or 2026-01-02", "--date-order");
        assertThat(read(file, Optional.empty(), Optional.of(DateParser.Order.DMY)))
                .extracting(TimeSeriesTable.Observation::time)
                .containsExactly(0.0, 1.0, 3.0);
    }
}
