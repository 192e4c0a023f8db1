package dev.horde.client.internal;

import dev.horde.client.error.HordeException;
import dev.horde.simulation.io.SystemErrors;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.regex.Pattern;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.apache.kafka.common.errors.SslAuthenticationException;
import org.apache.kafka.common.errors.TimeoutException;

/** Translates the Kafka client's exceptions into messages for the user. */
final class KafkaErrors {
    private static final int MIN_SECRET_LENGTH = 4;

    private KafkaErrors() {}

    static RuntimeException translate(KafkaConnection connection, Exception error) {
        String kafka = "Kafka at " + connection.bootstrapServers();
        Throwable rootCause = error;
        for (Throwable cause = error; cause != null; cause = cause.getCause()) {
            rootCause = cause;
            if (cause instanceof InterruptException) {
                return interrupted();
            }
            String message = null;
            if (cause instanceof SslAuthenticationException) {
                message = "TLS with " + kafka + " failed. Check the trust store and the host name in its certificate.";
            } else if (cause instanceof AuthenticationException) {
                message = kafka
                        + " refused the login. Check the user name, password and mechanism in the Kafka properties.";
            } else if (cause instanceof AuthorizationException) {
                message = kafka + " denied access: " + cause.getMessage();
            } else if (cause instanceof TimeoutException) {
                message = "No answer from " + kafka + ". Check the address, that the broker is running,"
                        + " and whether it requires TLS or SASL (--kafka-config).";
            } else if (cause instanceof RecordTooLargeException) {
                message = "A record is too large for " + kafka + ": " + cause.getMessage();
            } else if (cause instanceof ConfigException) {
                message = "Cannot use " + kafka + ": " + cause.getMessage();
            }
            if (message != null) {
                return new HordeException(withoutSecrets(message, connection));
            }
        }
        return new HordeException(withoutSecrets(
                "Cannot use " + kafka + ": "
                        + (rootCause.getMessage() == null || rootCause instanceof IOException
                                ? SystemErrors.explain(rootCause)
                                : rootCause.getMessage()),
                connection));
    }

    static CancellationException interrupted() {
        Thread.currentThread().interrupt();
        return new CancellationException();
    }

    /**
     * Hides the secrets in a message, because Kafka quotes parts of a login configuration that it cannot parse. For the
     * same reason, the original exception is not kept as the cause.
     */
    private static String withoutSecrets(String message, KafkaConnection connection) {
        List<String> secrets = connection.settings().entrySet().stream()
                .filter(setting -> setting.getKey().matches(".*(password|jaas|secret|\\.key)[^.]*(\\.config)?"))
                .flatMap(setting -> Pattern.compile("[\\s\"=;]+")
                        .splitAsStream(
                                setting.getValue().replaceFirst("^\\S+\\s+required|\\b(username|password)=", "")))
                .filter(word ->
                        word.length() >= MIN_SECRET_LENGTH && !word.equals("password") && !word.equals("username"))
                .toList();
        return secrets.stream().reduce(message, (text, secret) -> text.replace(secret, "[hidden]"));
    }
}
