package dev.horde.simulation.io;

import static org.assertj.core.api.Assertions.assertThat;

import dev.horde.simulation.diagnostics.Source;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVPrinter;

class CsvScannerTest {
    private static final List<String> PIECES = List.of("a", "06", "1.5", "é", "x y", ",", ";", "\"", "a\nb", "#", "\\");

    /** The writer is Apache Commons CSV 1.14.1. Some rows are wider, and some longer, than the scanner's buffers. */
    @Property(tries = 100, seed = "1")
    void readsWhatAnotherLibraryWrites(@ForAll long seed) throws IOException {
        Random random = new Random(seed);
        char separator = ",;\t|".charAt(random.nextInt(4));
        List<List<String>> rows = new ArrayList<>();
        for (int row = random.nextInt(100); row >= 0; row--) {
            int kinds = random.nextBoolean() ? 3 : PIECES.size();
            List<String> cells = new ArrayList<>(List.of("first".repeat(1 + random.nextInt(row % 10 == 0 ? 300 : 2))));
            for (int column = random.nextInt(40); column > 0; column--) {
                StringBuilder cell = new StringBuilder();
                for (int piece = random.nextInt(3); piece > 0; piece--) {
                    cell.append(PIECES.get(random.nextInt(kinds)));
                }
                cells.add(cell.toString());
            }
            rows.add(cells);
        }
        StringBuilder text = new StringBuilder();
        CSVFormat format = CSVFormat.DEFAULT
                .builder()
                .setDelimiter(separator)
                .setRecordSeparator('\n')
                .get();
        try (CSVPrinter printer = new CSVPrinter(text, format)) {
            printer.printRecords(rows);
        }
        text.setLength(text.length() - random.nextInt(2));
        assertThat(CsvTable.split(new CsvScanner(new Source("t.csv", text.toString()), 0, separator), 1000))
                .map(row -> row.stream().map(ScalarNode::text).toList())
                .isEqualTo(rows);
    }
}
