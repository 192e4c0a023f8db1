package dev.horde.simulation.io;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Span;
import java.util.Base64;

/** Bytes in a sweep's text: one word of Base64 (RFC 4648, section 4) under the key {@code packed}. */
public final class PackedText {
    public static final String KEY = "packed";

    private PackedText() {}

    public static MappingNode.Entry entry(byte[] bytes, Span span) {
        return new MappingNode.Entry(
                new ScalarNode(KEY, span), new ScalarNode(Base64.getEncoder().encodeToString(bytes), span));
    }

    /** Returns the bytes under the key {@code packed}. */
    public static byte[] bytes(MappingNode keys) {
        if (!(keys.entry(KEY).map(MappingNode.Entry::value).orElse(keys) instanceof ScalarNode word)) {
            throw damaged(keys);
        }
        try {
            return Base64.getDecoder().decode(word.text());
        } catch (IllegalArgumentException notBase64) {
            throw damaged(keys);
        }
    }

    public static InvalidInputException damaged(Node packed) {
        return new InvalidInputException(
                ErrorCode.TABLE,
                packed.span(),
                "this packed table is damaged or incomplete",
                "Horde writes it, and it cannot be edited; name the table's file in its place");
    }
}
