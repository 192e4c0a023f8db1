package dev.horde.output.tables;

import dev.horde.simulation.statistics.ScenarioStatistics;
import dev.horde.simulation.statistics.StatisticsCodec;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.BiConsumer;

/**
 * A reorder buffer that passes on results in scenario order. Results that arrive early wait in a temporary file, so
 * memory use stays bounded.
 */
final class ScenarioOrderedWriter implements Closeable {
    private record Extent(long position, int length) {}

    private final BiConsumer<Integer, ScenarioStatistics> target;
    private final FileChannel spool;
    private final NavigableMap<Integer, Extent> waiting = new TreeMap<>();
    private long spoolSize;
    private int next;

    ScenarioOrderedWriter(Path spoolFile, BiConsumer<Integer, ScenarioStatistics> target) throws IOException {
        this.target = target;
        spool = FileChannel.open(
                spoolFile,
                StandardOpenOption.CREATE_NEW,
                StandardOpenOption.READ,
                StandardOpenOption.WRITE,
                StandardOpenOption.DELETE_ON_CLOSE);
    }

    void add(int scenario, ScenarioStatistics statistics) throws IOException {
        if (scenario != next) {
            ByteBuffer bytes = ByteBuffer.wrap(StatisticsCodec.encode(statistics));
            waiting.put(scenario, new Extent(spoolSize, bytes.remaining()));
            while (bytes.hasRemaining()) {
                spoolSize += spool.write(bytes, spoolSize);
            }
            return;
        }
        target.accept(scenario, statistics);
        for (next++; waiting.containsKey(next); next++) {
            passFirstWaiting();
        }
        spoolSize = waiting.isEmpty() ? 0 : spoolSize;
    }

    /** Passes on the results that are still waiting, which happens if an earlier scenario never arrived. */
    void finish() throws IOException {
        while (!waiting.isEmpty()) {
            passFirstWaiting();
        }
    }

    private void passFirstWaiting() throws IOException {
        Map.Entry<Integer, Extent> first = waiting.pollFirstEntry();
        ByteBuffer bytes = ByteBuffer.allocate(first.getValue().length);
        while (bytes.hasRemaining()) {
            if (spool.read(bytes, first.getValue().position + bytes.position()) < 0) {
                throw new EOFException("a temporary file of results is shorter than it was");
            }
        }
        target.accept(first.getKey(), StatisticsCodec.decode(bytes.array()));
    }

    @Override
    public void close() throws IOException {
        spool.close();
    }
}
