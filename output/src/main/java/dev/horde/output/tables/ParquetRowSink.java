package dev.horde.output.tables;

import blue.strategic.parquet.ParquetWriter;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.function.Consumer;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Types;
import org.jspecify.annotations.Nullable;

/** Writes a table as Parquet, with typed columns. A missing value is null, and text is not escaped. */
public final class ParquetRowSink implements RowSink {
    private final ParquetWriter<@Nullable Object[]> writer;
    private final @Nullable Object[] row;
    private int prefixLength;
    private int length;

    public ParquetRowSink(Path path, List<Column> columns) throws IOException {
        Types.MessageTypeBuilder schema = Types.buildMessage();
        for (Column column : columns) {
            schema.addField(
                    switch (column.type()) {
                        case TEXT ->
                            Types.optional(PrimitiveTypeName.BINARY)
                                    .as(LogicalTypeAnnotation.stringType())
                                    .named(column.name());
                        case INTEGER -> Types.optional(PrimitiveTypeName.INT32).named(column.name());
                        case NUMBER -> Types.optional(PrimitiveTypeName.DOUBLE).named(column.name());
                        case DATE ->
                            Types.optional(PrimitiveTypeName.INT32)
                                    .as(LogicalTypeAnnotation.dateType())
                                    .named(column.name());
                    });
        }
        row = new Object[columns.size()];
        writer = ParquetWriter.writeFile(schema.named("horde"), path.toFile(), (cells, out) -> {
            for (int i = 0; i < cells.length; i++) {
                if (cells[i] != null) {
                    out.write(columns.get(i).name(), cells[i]);
                }
            }
        });
    }

    @Override
    public RowSink text(String text) {
        return cell(text.isEmpty() ? null : text);
    }

    @Override
    public RowSink integer(int value) {
        return cell(value);
    }

    /** Zero has no sign, as in the CSV table. */
    @Override
    public RowSink number(double value) {
        return cell(Double.isNaN(value) ? null : value + 0.0);
    }

    @Override
    public RowSink date(LocalDate date) {
        return cell(Math.toIntExact(date.toEpochDay()));
    }

    @Override
    public RowSink notApplicable() {
        return cell(null);
    }

    private RowSink cell(@Nullable Object value) {
        row[length++] = value;
        return this;
    }

    @Override
    public void endRow() {
        try {
            writer.write(row);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        length = prefixLength;
    }

    @Override
    public void setPrefix(Consumer<RowSink> cells) {
        length = 0;
        cells.accept(this);
        prefixLength = length;
    }

    @Override
    public void finish() throws IOException {
        writer.close();
    }

    @Override
    public void close() throws IOException {
        writer.close();
    }
}
