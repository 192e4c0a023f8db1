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
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** An HTML page with inline styles and scripts, and a Content Security Policy that allows only those scripts. */
public record HtmlTemplate(String text, String policy) {
    private static final String UPLOT = "/META-INF/resources/webjars/uplot/1.6.30/dist/";

    /** These files are joined into one script, so they share their top-level names. */
    private static final List<String> SCRIPTS = List.of(
            UPLOT + "uPlot.iife.min.js",
            "arrays.js",
            "format.js",
            "dates.js",
            "colours.js",
            "dom.js",
            "controls.js",
            "time-slider.js",
            "axes.js",
            "traces.js",
            "chart.js",
            "tooltip.js",
            "legend.js",
            "png-export.js",
            "figure.js",
            "heat-map.js",
            "dot-plot.js",
            "curves.js",
            "scenarios.js",
            "group-picker.js",
            "small-multiples.js",
            "time-series.js",
            "phase-plane.js",
            "metric-figures.js",
            "metrics.js",
            "comparison.js",
            "sensitivity.js",
            "fields.js",
            "agents.js",
            "flow-layout.js",
            "flow-diagram.js",
            "report.js");

    /** The script of a page, with its SHA-256 digest in Base64. */
    private record Script(String text, String digest) {}

    /** The scripts so far, by their last part. There is one for each kind of page. */
    private static final Map<String, Script> JOINED = new ConcurrentHashMap<>();

    /**
     * Builds a page.
     *
     * @param connect the policy's {@code connect-src}, which says where scripts may send requests
     * @param main the text of the script that runs last
     */
    public static HtmlTemplate html(String connect, String body, String main) {
        Script script = JOINED.computeIfAbsent(main, HtmlTemplate::join);
        String policy = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; base-uri 'none';"
                + " form-action 'none'; connect-src " + connect + "; script-src 'sha256-" + script.digest + "'";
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
                <noscript>The charts need JavaScript. The tables in the same folder have all the numbers.</noscript>
                %s
                <script>%s</script>
                </html>
                """.formatted(policy, resource(UPLOT + "uPlot.min.css") + resource("page.css"), body, script.text),
                policy);
    }

    private static Script join(String main) {
        String text = "/*! uPlot: copyright Leon Sorokin, MIT licence */\n"
                + Stream.concat(SCRIPTS.stream().map(HtmlTemplate::resource), Stream.of(main))
                        .collect(Collectors.joining("\n"));
        return new Script(text, digest(text));
    }

    static String resource(String name) {
        return resource(HtmlTemplate.class, name);
    }

    /**
     * Reads a resource from the package of a class. Line endings are converted to LF, because a browser does the same
     * before it checks a script's digest.
     */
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
