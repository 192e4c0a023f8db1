package dev.horde.output.score;

import blue.strategic.parquet.Hydrator;
import blue.strategic.parquet.ParquetReader;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.diagnostics.Source;
import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.io.CsvTable;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.io.TableHeader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.apache.parquet.hadoop.metadata.ColumnChunkMetaData;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.hadoop.metadata.ParquetMetadata;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Type;
import org.jspecify.annotations.Nullable;

/** The rows of a Parquet file, with each cell as the text that a CSV file would have. */
final class ParquetInput implements InputTable {
    /** The other codecs need classes of Hadoop. */
    private static final List<CompressionCodecName> CODECS =
            List.of(CompressionCodecName.UNCOMPRESSED, CompressionCodecName.SNAPPY, CompressionCodecName.ZSTD);

    private final Span span;
    private final TableHeader header;
    private final String[] row;
    private final ParquetReader<String[], String[], Integer> reader;

    ParquetInput(Path file) {
        span = new Source(file.toString(), "").start();
        if (!Files.isRegularFile(file)) {
            throw new InvalidInputException(ErrorCode.FILE, span, "there is no such file", "check the path");
        }
        MessageType schema = readSchema(file, span);
        schema.getFields().forEach(field -> requireSimple(field, span));
        header = new TableHeader(schema.getFields().stream()
                .map(field -> new ScalarNode(field.getName(), span))
                .toList());
        row = new String[schema.getFieldCount()];
        try {
            reader = ParquetReader.spliterator(
                    file.toFile(), new Cells(schema.getFields(), row), path -> schema.getFieldIndex(path[0]));
        } catch (IOException | RuntimeException e) {
            throw unreadable(span, e);
        }
    }

    private static MessageType readSchema(Path file, Span span) {
        ParquetMetadata metadata;
        try {
            metadata = ParquetReader.readMetadata(file.toFile());
        } catch (IOException | RuntimeException e) {
            throw unreadable(span, e);
        }
        metadata.getBlocks().stream()
                .flatMap(block -> block.getColumns().stream())
                .map(ColumnChunkMetaData::getCodec)
                .filter(codec -> !CODECS.contains(codec))
                .findFirst()
                .ifPresent(codec -> {
                    throw new InvalidInputException(
                            ErrorCode.TABLE,
                            span,
                            "the file is compressed with " + codec + ", which Horde does not read",
                            "save it again with Snappy or Zstandard compression, or as CSV");
                });
        return metadata.getFileMetaData().getSchema();
    }

    private record Cells(List<Type> fields, String[] row) implements Hydrator<String[], String[], Integer> {
        @Override
        public String[] start() {
            Arrays.fill(row, "");
            return row;
        }

        @Override
        public String[] add(String[] cells, Integer column, @Nullable Object value) {
            cells[column] = value == null ? "" : text(value, fields.get(column).getLogicalTypeAnnotation());
            return cells;
        }

        @Override
        public String[] finish(String[] cells) {
            return cells;
        }
    }

    private static String text(Object value, @Nullable LogicalTypeAnnotation type) {
        if (!(value instanceof Number number)) {
            return value.toString();
        }
        if (type instanceof LogicalTypeAnnotation.DateLogicalTypeAnnotation) {
            return LocalDate.ofEpochDay(number.longValue()).toString();
        }
        if (type instanceof LogicalTypeAnnotation.TimestampLogicalTypeAnnotation timestamp) {
            long perDay = switch (timestamp.getUnit()) {
                case MILLIS -> TimeUnit.DAYS.toMillis(1);
                case MICROS -> TimeUnit.DAYS.toMicros(1);
                case NANOS -> TimeUnit.DAYS.toNanos(1);
            };
            return LocalDate.ofEpochDay(Math.floorDiv(number.longValue(), perDay))
                    .toString();
        }
        if (type instanceof LogicalTypeAnnotation.DecimalLogicalTypeAnnotation decimal) {
            return NumberText.exact(
                    BigDecimal.valueOf(number.longValue(), decimal.getScale()).doubleValue());
        }
        // A level such as 0.025 in single precision is meant as its shortest decimal.
        return NumberText.exact(value instanceof Float ? Double.parseDouble(value.toString()) : number.doubleValue());
    }

    private static void requireSimple(Type field, Span span) {
        boolean isSimple = field.isPrimitive() && !field.isRepetition(Type.Repetition.REPEATED);
        if (isSimple) {
            PrimitiveTypeName stored = field.asPrimitiveType().getPrimitiveTypeName();
            isSimple = stored != PrimitiveTypeName.INT96
                    && stored != PrimitiveTypeName.FIXED_LEN_BYTE_ARRAY
                    && !(stored == PrimitiveTypeName.BINARY
                            && field.getLogicalTypeAnnotation()
                                    instanceof LogicalTypeAnnotation.DecimalLogicalTypeAnnotation);
        }
        if (!isSimple) {
            throw new InvalidInputException(
                    ErrorCode.TABLE,
                    span,
                    "the column '" + field.getName() + "' has a type that Horde does not read",
                    "save it as text, a date, an integer or a double");
        }
    }

    private static InvalidInputException unreadable(Span span, Exception cause) {
        return new InvalidInputException(
                ErrorCode.TABLE,
                span,
                "the file cannot be read as Parquet: " + cause.getMessage(),
                "save it again, with Snappy compression or as CSV");
    }

    @Override
    public TableHeader header() {
        return header;
    }

    @Override
    public boolean next() {
        try {
            return reader.tryAdvance(cells -> {});
        } catch (RuntimeException e) {
            throw unreadable(span, e);
        }
    }

    @Override
    public ScalarNode cell(int column) {
        return new ScalarNode(row[column], span);
    }

    @Override
    public double number(int column) {
        ScalarNode cell = cell(column);
        if (CsvTable.isMissing(cell)) {
            return Double.NaN;
        }
        if (!cell.text().matches("[-+]?([0-9]+\\.?[0-9]*|\\.[0-9]+)([eE][-+]?[0-9]+)?")
                || !Double.isFinite(Double.parseDouble(cell.text()))) {
            throw new InvalidInputException(
                    ErrorCode.TABLE,
                    span,
                    cell.describe() + " under " + header.describe(column) + " is not a finite number",
                    "correct the file");
        }
        return Double.parseDouble(cell.text());
    }

    @Override
    public Span span() {
        return span;
    }

    @Override
    public void close() {
        try {
            reader.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
