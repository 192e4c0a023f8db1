package dev.horde.output.tables;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.random.RandomStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Writes a table as UTF-8 CSV, with numbers that read back exactly. */
public final class CsvRowSink implements RowSink {
    private static final int BUFFER_SIZE = 1 << 16;
    private static final int CACHE_BITS = 10;

    private final FileChannel file;
    private final StringBuilder buffer = new StringBuilder();

    /** Each cell is followed by a comma, which the end of the row replaces. */
    private final StringBuilder row = new StringBuilder();

    private int prefixLength;

    // These caches exist because formatting is most of a table's cost. Names and times repeat, and with only one member
    // its value repeats within a row.
    private final Map<String, String> escaped = new HashMap<>();
    private final long[] cachedBits = new long[1 << CACHE_BITS];
    private final @Nullable String[] cachedTexts = new String[1 << CACHE_BITS];

    public CsvRowSink(Path path, List<String> header) throws IOException {
        file = FileChannel.open(path, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);
        buffer.append(header.stream().map(CsvEscaping::text).collect(Collectors.joining(",", "", "\n")));
    }

    /** Whether a text gets an apostrophe in front, so that no spreadsheet runs it. */
    public static boolean looksLikeFormula(String text) {
        return CsvEscaping.looksLikeFormula(text);
    }

    @Override
    public RowSink text(String text) {
        if (escaped.size() >= 1 << CACHE_BITS) {
            escaped.clear();
        }
        return cell(escaped.computeIfAbsent(text, CsvEscaping::text));
    }

    @Override
    public RowSink integer(int value) {
        row.append(value).append(',');
        return this;
    }

    @Override
    public RowSink number(double value) {
        long bits = Double.doubleToRawLongBits(value);
        int slot = (int) (RandomStream.mix(bits) >>> (Long.SIZE - CACHE_BITS));
        String text = cachedTexts[slot];
        if (text == null || cachedBits[slot] != bits) {
            text = NumberText.exact(value);
            cachedBits[slot] = bits;
            cachedTexts[slot] = text;
        }
        return cell(text);
    }

    @Override
    public RowSink date(LocalDate date) {
        return cell(date.toString());
    }

    @Override
    public RowSink notApplicable() {
        return cell("NA");
    }

    private RowSink cell(String text) {
        row.append(text).append(',');
        return this;
    }

    @Override
    public void endRow() {
        buffer.append(row).setCharAt(buffer.length() - 1, '\n');
        row.setLength(prefixLength);
        if (buffer.length() >= BUFFER_SIZE) {
            try {
                flush();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }

    @Override
    public void setPrefix(Consumer<RowSink> cells) {
        row.setLength(0);
        cells.accept(this);
        prefixLength = row.length();
    }

    @Override
    public void finish() throws IOException {
        flush();
        file.force(false);
    }

    private void flush() throws IOException {
        for (ByteBuffer bytes = ByteBuffer.wrap(buffer.toString().getBytes(UTF_8)); bytes.hasRemaining(); ) {
            file.write(bytes);
        }
        buffer.setLength(0);
    }

    @Override
    public void close() throws IOException {
        file.close();
    }
}
