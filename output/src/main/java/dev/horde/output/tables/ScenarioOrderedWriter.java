package dev.horde.output.tables;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.NavigableMap;
import java.util.TreeMap;

/** Writes each scenario's rows in the order of the scenarios. Those that come early wait on disk, so memory stays bounded. */
final class ScenarioOrderedWriter implements Closeable {
    private static final int BUFFER = 1 << 16;

    private record Waiting(long position, int length) {}

    private final FileChannel file;
    private final OutputStream out;
    private final FileChannel spool;
    private final NavigableMap<Integer, Waiting> waiting = new TreeMap<>();
    private long spooled;
    private int next;

    ScenarioOrderedWriter(Path path, String header) throws IOException {
        file = FileChannel.open(path, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);
        out = new BufferedOutputStream(Channels.newOutputStream(file), BUFFER);
        spool = FileChannel.open(
                path.resolveSibling("." + path.getFileName()),
                StandardOpenOption.CREATE_NEW,
                StandardOpenOption.READ,
                StandardOpenOption.WRITE,
                StandardOpenOption.DELETE_ON_CLOSE);
        out.write(header.getBytes(UTF_8));
    }

    void add(int scenario, byte[] rows) throws IOException {
        if (scenario != next) {
            waiting.put(scenario, new Waiting(spooled, rows.length));
            for (ByteBuffer bytes = ByteBuffer.wrap(rows); bytes.hasRemaining(); ) {
                spooled += spool.write(bytes, spooled);
            }
            return;
        }
        out.write(rows);
        for (next++; waiting.containsKey(next); next++) {
            copyFirstWaiting();
        }
        spooled = waiting.isEmpty() ? 0 : spooled;
    }

    /** Writes what still waits, as it does if some scenarios never came, and puts all on the disk. */
    void finish() throws IOException {
        while (!waiting.isEmpty()) {
            copyFirstWaiting();
        }
        out.flush();
        file.force(false);
    }

    private void copyFirstWaiting() throws IOException {
        Waiting rows = waiting.pollFirstEntry().getValue();
        ByteBuffer bytes = ByteBuffer.allocate(rows.length);
        while (bytes.hasRemaining()) {
            if (spool.read(bytes, rows.position + bytes.position()) < 0) {
                throw new EOFException("rows that were set aside have gone");
            }
        }
        out.write(bytes.array());
    }

    @Override
    public void close() throws IOException {
        try (file;
                spool) {
            waiting.clear();
        }
    }
}
