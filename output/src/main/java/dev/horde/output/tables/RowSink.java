package dev.horde.output.tables;

import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.LocalDate;
import java.util.function.Consumer;

/**
 * Receives the rows of one table, cell by cell, and writes them in some format. A failure to write is thrown as an
 * {@link UncheckedIOException}.
 */
public interface RowSink extends Closeable {
    /** Empty text is a missing value. */
    RowSink text(String text);

    RowSink integer(int value);

    /** NaN is a missing value. */
    RowSink number(double value);

    RowSink date(LocalDate date);

    /** Writes a missing value that CSV shows as {@code NA}, as forecast hubs require. */
    RowSink notApplicable();

    void endRow();

    /** Sets the cells with which each row starts from now on. It is called between rows. */
    void setPrefix(Consumer<RowSink> cells);

    /** Completes the file. A sink that is closed without this leaves a file that must be discarded. */
    void finish() throws IOException;
}
