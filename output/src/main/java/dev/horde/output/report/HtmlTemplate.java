package dev.horde.output.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A page with its style and scripts in it, and the policy that lets those run and nothing else. */
public record HtmlTemplate(String text, String policy) {
    private static final String UPLOT = "/META-INF/resources/webjars/uplot/1.6.30/dist/";
    private static final List<String> SCRIPTS = List.of(
            UPLOT + "uPlot.iife.min.js",
            "dom.js",
            "plot.js",
            "series.js",
            "metrics.js",
            "answers.js",
            "space.js",
            "report.js");

    /** {@code connect} is where scripts may send requests, and {@code main} is the script that runs last. */
    public static HtmlTemplate html(String connect, String body, String main) {
        String script = "/*! uPlot: copyright Leon Sorokin, MIT licence */\n"
                + Stream.concat(SCRIPTS.stream().map(HtmlTemplate::resource), Stream.of(main))
                        .collect(Collectors.joining("\n"));
        String policy =
                "default-src 'none'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'; connect-src "
                        + connect + "; script-src 'sha256-" + digest(script) + "'";
        return new HtmlTemplate(
                """
                <!doctype html>
                <html lang="en">
                <meta charset="utf-8">
                <meta http-equiv="Content-Security-Policy" content="%s">
                <meta name="viewport" content="width=device-width, initial-scale=1">
                <title>Horde</title>
                <link rel="icon" href="data:,">
                <style>%s</style>
                <noscript>The charts need JavaScript. The tables beside this file have all the numbers.</noscript>
                %s
                <script>%s</script>
                </html>
                """.formatted(policy, resource(UPLOT + "uPlot.min.css") + resource("page.css"), body, script), policy);
    }

    static String resource(String name) {
        return resource(HtmlTemplate.class, name);
    }

    /** Reads a resource that lies beside a class, with the line ends that a browser gives it before it checks the digest. */
    public static String resource(Class<?> owner, String name) {
        try (InputStream in = requireNonNull(owner.getResourceAsStream(name), name)) {
            return new String(in.readAllBytes(), UTF_8).replace("\r\n", "\n");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static String digest(String script) {
        try {
            return Base64.getEncoder()
                    .encodeToString(MessageDigest.getInstance("SHA-256").digest(script.getBytes(UTF_8)));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }
}
