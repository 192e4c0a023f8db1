package dev.horde.simulation.io;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Span;
import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.Base64;

/** Bytes in a sweep's text: one word of Base64 (RFC 4648, section 4) under the key {@code packed}. */
public final class PackedText {
    public static final String KEY = "packed";

    /**
     * The bytes and digits that are converted at a time. The JIT compiler gets to a method that is called for each block
     * much sooner than to one long loop.
     */
    private static final int BLOCK_BYTES = 96;

    private static final int BLOCK_DIGITS = 128;

    private PackedText() {}

    public static MappingNode.Entry entry(byte[] bytes, Span span) {
        ByteArrayOutputStream digits = new ByteArrayOutputStream((bytes.length + 2) / 3 * 4);
        for (int from = 0; from < bytes.length; from += BLOCK_BYTES) {
            digits.writeBytes(Base64.getEncoder()
                    .encode(Arrays.copyOfRange(bytes, from, Math.min(bytes.length, from + BLOCK_BYTES))));
        }
        return new MappingNode.Entry(new ScalarNode(KEY, span), new ScalarNode(digits.toString(ISO_8859_1), span));
    }

    /** Returns the bytes under the key {@code packed}. */
    public static byte[] bytes(MappingNode keys) {
        if (!(keys.entry(KEY).map(MappingNode.Entry::value).orElse(keys) instanceof ScalarNode word)) {
            throw damaged(keys);
        }
        try {
            String digits = word.text();
            ByteArrayOutputStream bytes = new ByteArrayOutputStream(digits.length() / 4 * 3);
            for (int from = 0; from < digits.length(); from += BLOCK_DIGITS) {
                bytes.writeBytes(Base64.getDecoder()
                        .decode(digits.substring(from, Math.min(digits.length(), from + BLOCK_DIGITS))));
            }
            return bytes.toByteArray();
        } catch (IllegalArgumentException notBase64) {
            throw damaged(keys);
        }
    }

    /** Returns the size of a sweep's text in UTF-8, without its packed tables. */
    public static int bytesOutside(String text) {
        return PackedWords.in(text).shortened().getBytes(UTF_8).length;
    }

    public static InvalidInputException damaged(Node packed) {
        return new InvalidInputException(
                ErrorCode.TABLE,
                packed.span(),
                "this packed table is damaged or incomplete",
                "Horde writes it, and it cannot be edited; name the table's file in its place");
    }
}
