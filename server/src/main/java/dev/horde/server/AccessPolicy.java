package dev.horde.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.Headers;
import dev.horde.client.error.RefusedException;
import java.net.InetAddress;
import java.security.MessageDigest;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/** Decides which requests the server answers. */
public record AccessPolicy(InetAddress address, Optional<String> token) {
    private static final Pattern LOOPBACK =
            Pattern.compile("(?i)(localhost|127(\\.\\d{1,3}){3}|\\[(::1|0:0:0:0:0:0:0:1)])(:\\d+)?");
    private static final int MIN_TOKEN_LENGTH = 16;

    /** Thrown to reject a request with an HTTP status. */
    static final class HttpStatusException extends RuntimeException {
        private static final long serialVersionUID = 1;

        final int status;

        HttpStatusException(int status, String message) {
            super(message, null, false, false);
            this.status = status;
        }
    }

    public AccessPolicy {
        if (token.isEmpty() && !address.isLoopbackAddress()) {
            throw new RefusedException("Anyone who can reach " + address.getHostAddress()
                    + " could submit and cancel sweeps. Give --token-file, with a secret that they must know.");
        }
        if (token.filter(secret -> !secret.matches("[\\w.~+/=-]{" + MIN_TOKEN_LENGTH + ",}"))
                .isPresent()) {
            throw new RefusedException("The token must be one word of at least " + MIN_TOKEN_LENGTH
                    + " letters or digits. 'openssl rand -hex 16' makes one.");
        }
    }

    /**
     * Rejects a request that is not allowed. Another site can point its own host name at loopback (DNS rebinding), or
     * post from its own page (cross-site request forgery). But it cannot forge these headers, and it does not know the
     * token.
     */
    void authorize(Headers headers, boolean isApiRequest) {
        String host = Objects.requireNonNullElse(headers.getFirst("Host"), "");
        if (token.isEmpty() && !LOOPBACK.matcher(host).matches()) {
            throw new HttpStatusException(403, "This page is served only as localhost.");
        }
        String origin = headers.getFirst("Origin");
        if ((origin != null
                        && !origin.equalsIgnoreCase("http://" + host)
                        && !origin.equalsIgnoreCase("https://" + host))
                || (isApiRequest
                        && !Set.of("same-origin", "none")
                                .contains(Objects.requireNonNullElse(headers.getFirst("Sec-Fetch-Site"), "none")))) {
            throw new HttpStatusException(403, "Requests from other sites are not accepted.");
        }
        byte[] given = Objects.requireNonNullElse(headers.getFirst("Authorization"), "")
                .getBytes(UTF_8);
        if (isApiRequest
                && token.filter(secret -> !MessageDigest.isEqual(("Bearer " + secret).getBytes(UTF_8), given))
                        .isPresent()) {
            throw new HttpStatusException(401, "This page needs its token: add #token=... to its address.");
        }
    }
}
