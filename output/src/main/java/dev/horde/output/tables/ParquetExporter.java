package dev.horde.output.tables;

import static java.nio.charset.StandardCharsets.UTF_8;

import blue.strategic.parquet.Dehydrator;
import blue.strategic.parquet.ParquetWriter;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Types;

/** Writes a finished CSV table again as Parquet, with typed columns. An empty number is null, and text has no apostrophe added. */
final class ParquetExporter {
    private ParquetExporter() {}

    static String nameOf(String csv) {
        return csv.replaceFirst("\\.csv$", ".parquet");
    }

    static void convert(Path csv, List<TableSpec.Column> columns) throws IOException {
        Types.MessageTypeBuilder schema = Types.buildMessage();
        for (TableSpec.Column column : columns) {
            schema.addField(
                    switch (column.type()) {
                        case TEXT ->
                            Types.optional(PrimitiveTypeName.BINARY)
                                    .as(LogicalTypeAnnotation.stringType())
                                    .named(column.name());
                        case COUNT -> Types.optional(PrimitiveTypeName.INT32).named(column.name());
                        case NUMBER -> Types.optional(PrimitiveTypeName.DOUBLE).named(column.name());
                    });
        }
        Dehydrator<CSVRecord> cells = (row, out) -> {
            for (int i = 0; i < columns.size(); i++) {
                TableSpec.Column column = columns.get(i);
                String cell = row.get(i);
                if (!cell.isEmpty() && !(cell.equals("NA") && column.name().equals("output_type_id"))) {
                    out.write(
                            column.name(),
                            switch (column.type()) {
                                case TEXT -> CsvEscaping.asTyped(cell);
                                case COUNT -> (Object) Integer.valueOf(cell);
                                case NUMBER -> (Object) Double.valueOf(cell.replace("inf", "Infinity"));
                            });
                }
            }
        };
        try (CSVParser rows = CSVParser.parse(csv, UTF_8, CSVFormat.DEFAULT);
                ParquetWriter<CSVRecord> out = ParquetWriter.writeFile(
                        schema.named("horde"),
                        csv.resolveSibling(nameOf(csv.getFileName().toString())).toFile(),
                        cells)) {
            for (CSVRecord row : rows) {
                if (row.getRecordNumber() > 1) {
                    out.write(row);
                }
            }
        }
    }
}
