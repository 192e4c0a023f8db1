package dev.horde.client.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.horde.client.error.RefusedException;
import dev.horde.simulation.diagnostics.Diagnostic;
import dev.horde.simulation.sweep.Sweep;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Builds and checks sweep ids and the keys of Kafka records. An id contains no slash, so the first part of a key is
 * always the id.
 */
public final class RecordKeys {
    private static final Pattern ID = Pattern.compile("[A-Za-z0-9_][A-Za-z0-9._-]{0,99}");
    private static final int MAX_NAME_LENGTH = 40;
    private static final int DIGEST_CHARACTERS = 10;

    private RecordKeys() {}

    public static String requireId(String id) {
        if (!ID.matcher(id).matches()) {
            throw new RefusedException("'" + Diagnostic.sanitize(id)
                    + "' cannot be a sweep's id: use up to 100 letters, digits, '.', '_' and '-',"
                    + " starting with a letter or digit");
        }
        return id;
    }

    /** Derives an id from the sweep's name and content, so that a sweep that is submitted twice runs only once. */
    static String idOf(Sweep sweep) {
        String name = sweep.name().replaceAll("[^A-Za-z0-9]+", "-").replaceAll("^-|-$", "");
        return (name.isEmpty() ? "sweep" : name.substring(0, Math.min(MAX_NAME_LENGTH, name.length()))) + "-"
                + digest(sweep).substring(0, DIGEST_CHARACTERS);
    }

    static String digest(Sweep sweep) {
        try {
            return HexFormat.of()
                    .formatHex(MessageDigest.getInstance("SHA-256")
                            .digest(sweep.text().getBytes(UTF_8)));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }

    public static String result(String id, int scenario, int part) {
        return id + "/" + scenario + "/" + part;
    }

    public static String status(String id) {
        return id + "/status";
    }

    static String manifest(String id, int part) {
        return id + "/manifest/" + part;
    }

    static boolean belongsTo(@Nullable String key, String id) {
        return key != null && key.startsWith(id) && key.startsWith("/", id.length());
    }

    static boolean isStatusOrManifest(@Nullable String key) {
        return key != null && (key.endsWith("/status") || key.contains("/manifest/"));
    }
}
