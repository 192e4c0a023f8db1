package dev.horde.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.horde.client.error.HordeException;
import dev.horde.client.error.RefusedException;
import dev.horde.client.internal.KafkaConnection;
import dev.horde.output.files.InvalidOutputException;
import dev.horde.output.json.Json;
import dev.horde.output.json.JsonObject;
import dev.horde.output.report.HtmlTemplate;
import dev.horde.server.examples.Examples;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.io.SystemErrors;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** The HTTP server of the live page. Its routes are only for that page, and may change. */
public final class LiveServer implements AutoCloseable {
    private static final int MAX_REQUEST_BYTES = 2 << 20;
    private static final int THREADS = 8;
    private static final Pattern SWEEP_ROUTE =
            Pattern.compile("(GET|POST) /api/sweeps/([\\w.-]{1,100})(/cancel|/download)?");

    private record ErrorResponse(String error) {
        Json toJson() {
            return new JsonObject().put("error", error);
        }
    }

    private final AccessPolicy accessPolicy;
    private final HttpServer server;
    private final ExecutorService threads = Executors.newFixedThreadPool(THREADS, task -> {
        Thread thread = new Thread(task, "horde-page");
        thread.setDaemon(true);
        return thread;
    });
    private @Nullable SweepService service;

    /** Binds the port, but does not answer requests yet. Port 0 means any free port. */
    public LiveServer(AccessPolicy accessPolicy, int port) {
        this.accessPolicy = accessPolicy;
        // A client that sends slowly must not occupy a thread indefinitely.
        System.setProperty("sun.net.httpserver.maxReqTime", "30");
        try {
            server = HttpServer.create(new InetSocketAddress(accessPolicy.address(), port), 0);
        } catch (IOException | IllegalArgumentException e) {
            throw new RefusedException("The page cannot listen on port " + port + " of "
                    + accessPolicy.address().getHostAddress() + ": " + SystemErrors.explain(e)
                    + ". Choose another with --page-port.");
        }
    }

    public void start(KafkaConnection connection, Optional<String> dashboard) {
        SweepService sweepService = new SweepService(connection, dashboard);
        service = sweepService;
        server.createContext("/", exchange -> handle(exchange, sweepService));
        server.setExecutor(threads);
        server.start();
    }

    public String address() {
        String host = accessPolicy.address().getHostAddress();
        return "http://" + (host.contains(":") ? "[" + host + "]" : host) + ":"
                + server.getAddress().getPort() + "/" + (accessPolicy.token().isPresent() ? "#token=TOKEN" : "");
    }

    private void handle(HttpExchange exchange, SweepService sweepService) throws IOException {
        try (exchange) {
            try {
                String request = exchange.getRequestMethod() + " "
                        + exchange.getRequestURI().getPath();
                exchange.getResponseHeaders().set("X-Content-Type-Options", "nosniff");
                exchange.getResponseHeaders().set("Cache-Control", "no-store");
                accessPolicy.authorize(exchange.getRequestHeaders(), !request.equals("GET /"));
                route(request, exchange, sweepService);
            } catch (AccessPolicy.HttpStatusException e) {
                sendError(exchange, e.status, e);
            } catch (RefusedException | InvalidInputException | InvalidOutputException e) {
                sendError(exchange, 400, e);
            } catch (HordeException e) {
                sendError(exchange, 503, e);
            } catch (RuntimeException e) {
                LoggerFactory.getLogger(LiveServer.class).error("A request failed", e);
                send(exchange, 500, new ErrorResponse("This is a bug in Horde. See its log for details.").toJson());
            }
        }
    }

    private static void route(String request, HttpExchange exchange, SweepService sweepService) throws IOException {
        Matcher sweepRoute = SWEEP_ROUTE.matcher(request);
        String id = sweepRoute.matches() ? sweepRoute.group(2) : "";
        String example =
                request.startsWith("GET /api/examples/") ? request.substring("GET /api/examples/".length()) : "";
        String route = !id.isEmpty()
                ? sweepRoute.group(1) + " sweep" + Objects.requireNonNullElse(sweepRoute.group(3), "")
                : !example.isEmpty() ? "GET example" : request;
        switch (route) {
            case "GET /" -> {
                HtmlTemplate page = HtmlTemplate.html(
                        "'self'",
                        HtmlTemplate.resource(LiveServer.class, "live.html"),
                        HtmlTemplate.resource(LiveServer.class, "live.js"));
                exchange.getResponseHeaders()
                        .set("Content-Security-Policy", page.policy() + "; frame-ancestors 'none'");
                send(exchange, 200, "text/html", page.text());
            }
            case "GET /api/sweeps" -> send(exchange, 200, sweepService.list().toJson());
            case "POST /api/sweeps" ->
                send(exchange, 200, sweepService.submit(body(exchange)).toJson());
            case "POST /api/check" ->
                send(exchange, 200, sweepService.check(body(exchange)).toJson());
            case "GET /api/examples" -> send(exchange, 200, Json.array(Examples.list(), Examples.Example::toJson));
            case "GET example" ->
                send(exchange, 200, new JsonObject().put("text", Examples.selfContainedText(example)));
            case "GET sweep" -> send(exchange, 200, sweepService.report(id));
            case "POST sweep/cancel" -> {
                sweepService.cancel(id);
                send(exchange, 200, new JsonObject());
            }
            case "GET sweep/download" ->
                sweepService.download(id, () -> beginResponse(exchange, 200, "application/zip"));
            default -> throw new AccessPolicy.HttpStatusException(404, "There is nothing here.");
        }
    }

    private static byte[] body(HttpExchange exchange) throws IOException {
        byte[] body = exchange.getRequestBody().readNBytes(MAX_REQUEST_BYTES + 1);
        if (body.length > MAX_REQUEST_BYTES) {
            throw new AccessPolicy.HttpStatusException(
                    413,
                    "The page takes sweeps of up to " + (MAX_REQUEST_BYTES >> 20)
                            + " MiB. Use 'horde submit' for this one.");
        }
        return body;
    }

    private static void sendError(HttpExchange exchange, int status, RuntimeException error) throws IOException {
        send(exchange, status, new ErrorResponse(String.valueOf(error.getMessage())).toJson());
    }

    private static void send(HttpExchange exchange, int status, Json json) throws IOException {
        send(exchange, status, "application/json", json.text());
    }

    private static void send(HttpExchange exchange, int status, String type, String text) throws IOException {
        try (OutputStream out = beginResponse(exchange, status, type + "; charset=utf-8")) {
            out.write(text.getBytes(UTF_8));
        }
    }

    private static OutputStream beginResponse(HttpExchange exchange, int status, String type) {
        exchange.getResponseHeaders().set("Content-Type", type);
        try {
            exchange.sendResponseHeaders(status, 0);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return exchange.getResponseBody();
    }

    @Override
    public void close() {
        server.stop(0);
        threads.shutdownNow();
        if (service != null) {
            service.close();
        }
    }
}
