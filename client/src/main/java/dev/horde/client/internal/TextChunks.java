package dev.horde.client.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.stream.IntStream;

/** Splits a text into chunks that fit Kafka's default record size, and joins them again. */
public final class TextChunks {
    /** The size of a chunk. It leaves space below 1 MiB for a record's other fields. */
    static final int BYTES = 768 << 10;

    private TextChunks() {}

    static List<ByteBuffer> split(String text) {
        byte[] bytes = text.getBytes(UTF_8);
        return IntStream.iterate(0, at -> at == 0 || at < bytes.length, at -> at + BYTES)
                .mapToObj(at -> ByteBuffer.wrap(bytes, at, Math.min(BYTES, bytes.length - at))
                        .slice())
                .toList();
    }

    public static byte[] bytes(ByteBuffer piece) {
        byte[] bytes = new byte[piece.remaining()];
        piece.duplicate().get(bytes);
        return bytes;
    }

    public static String join(Iterable<byte[]> pieces) {
        ByteArrayOutputStream whole = new ByteArrayOutputStream();
        pieces.forEach(whole::writeBytes);
        return whole.toString(UTF_8);
    }
}
