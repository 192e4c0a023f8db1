package dev.horde.client.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.stream.IntStream;

/** Splits a text into chunks that fit Kafka's default record size, and joins them again. */
public final class TextChunks {
    /** The size of a chunk. It leaves space below 1 MiB for a record's other fields. */
    static final int MAX_CHUNK_BYTES = 768 << 10;

    private TextChunks() {}

    static List<ByteBuffer> split(String text) {
        byte[] bytes = text.getBytes(UTF_8);
        return IntStream.iterate(0, offset -> offset == 0 || offset < bytes.length, offset -> offset + MAX_CHUNK_BYTES)
                .mapToObj(offset -> ByteBuffer.wrap(bytes, offset, Math.min(MAX_CHUNK_BYTES, bytes.length - offset))
                        .slice())
                .toList();
    }

    public static byte[] bytes(ByteBuffer chunk) {
        byte[] bytes = new byte[chunk.remaining()];
        chunk.duplicate().get(bytes);
        return bytes;
    }

    public static String join(Iterable<byte[]> chunks) {
        ByteArrayOutputStream whole = new ByteArrayOutputStream();
        chunks.forEach(whole::writeBytes);
        return whole.toString(UTF_8);
    }
}
