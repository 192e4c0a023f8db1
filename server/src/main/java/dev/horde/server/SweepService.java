package dev.horde.server;

import static java.util.Objects.requireNonNull;

import dev.horde.client.error.RefusedException;
import dev.horde.client.internal.KafkaConnection;
import dev.horde.client.internal.ResultRecordCodec;
import dev.horde.client.internal.SweepProducer;
import dev.horde.client.internal.SweepStatusIndex;
import dev.horde.client.internal.SweepSubscription;
import dev.horde.output.files.Directories;
import dev.horde.output.json.Json;
import dev.horde.output.json.JsonObject;
import dev.horde.output.report.ResultWriter;
import dev.horde.output.tables.ExportFormats;
import dev.horde.output.tables.OutputFolder;
import dev.horde.simulation.diagnostics.Diagnostic;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.sweep.Sweep;
import dev.horde.simulation.sweep.SweepReader;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.jspecify.annotations.Nullable;

/**
 * The operations behind the live page's routes: listing, checking, submitting, viewing, cancelling and downloading
 * sweeps.
 */
final class SweepService implements AutoCloseable {
    private static final int MAX_LIVE_REPORTS = 6;

    record Listing(List<SweepList.Row> sweeps, @Nullable String dashboard) {
        Json toJson() {
            return new JsonObject()
                    .put("sweeps", Json.array(sweeps, SweepList.Row::toJson))
                    .put("dashboard", dashboard);
        }
    }

    record DiagnosticJson(int line, int column, int from, int to, String cause, String hint) {
        Json toJson() {
            return new JsonObject()
                    .put("line", line)
                    .put("column", column)
                    .put("from", from)
                    .put("to", to)
                    .put("cause", cause)
                    .put("mend", hint);
        }
    }

    /** The id is empty unless the sweep was submitted. */
    record ValidationResponse(List<DiagnosticJson> errors, List<String> notes, String id) {
        Json toJson() {
            return new JsonObject()
                    .put("mistakes", Json.array(errors, DiagnosticJson::toJson))
                    .put("notes", Json.strings(notes))
                    .put("id", id);
        }
    }

    private final KafkaConnection connection;
    private final Optional<String> dashboard;
    private final SweepList sweepList;
    private final Map<String, LiveReport> reports = new LinkedHashMap<>(MAX_LIVE_REPORTS, 0.75f, true);

    SweepService(KafkaConnection connection, Optional<String> dashboard) {
        this.connection = connection;
        this.dashboard = dashboard;
        sweepList = new SweepList(connection);
    }

    Listing list() {
        return new Listing(sweepList.rows(), dashboard.orElse(null));
    }

    ValidationResponse check(byte[] text) {
        return validate(text, sweep -> "");
    }

    ValidationResponse submit(byte[] text) {
        return validate(text, sweep -> new SweepProducer(connection).submit(sweep, null));
    }

    /**
     * Parses a sweep, which must not refer to any file. If it is valid, {@code accept} receives it and returns its id.
     */
    private static ValidationResponse validate(byte[] text, Function<Sweep, String> accept) {
        try {
            Sweep sweep = SweepReader.parse("sweep", text);
            String size = NumberText.counted(sweep.size(), "scenario") + ", "
                    + NumberText.counted((double) sweep.totalMembers(), "member");
            return new ValidationResponse(
                    List.of(),
                    Stream.of(List.of(size), sweep.notes(), sweep.warnings())
                            .flatMap(List::stream)
                            .toList(),
                    accept.apply(sweep));
        } catch (InvalidInputException invalidInput) {
            return new ValidationResponse(
                    invalidInput.diagnostics().stream()
                            .map(d -> new DiagnosticJson(
                                    d.span().line(),
                                    d.span().column(),
                                    d.span().from(),
                                    d.span().to(),
                                    Diagnostic.sanitize(d.cause()),
                                    Diagnostic.sanitize(d.hint())))
                            .toList(),
                    List.of(),
                    "");
        }
    }

    void cancel(String id) {
        SweepStatusIndex.read(connection, id).require(id);
        new SweepProducer(connection).cancel(id);
    }

    synchronized Json report(String id) {
        LiveReport report = reports.computeIfAbsent(id, key -> new LiveReport(connection, key));
        if (reports.size() > MAX_LIVE_REPORTS) {
            requireNonNull(reports.remove(reports.keySet().iterator().next())).close();
        }
        try {
            return report.json();
        } catch (RuntimeException e) {
            reports.remove(id);
            throw e;
        }
    }

    /**
     * Writes the files of {@code horde results} as a zip archive. The response stream is opened only after the files
     * are complete.
     */
    void download(String id, Supplier<OutputStream> response) throws IOException {
        Path temporary = Files.createTempDirectory("horde-download");
        try (SweepSubscription subscription = new SweepSubscription(connection, id);
                OutputFolder folder = new OutputFolder(temporary, OutputFolder.RESULT)) {
            if (!subscription.entry().hasEnded()) {
                throw new RefusedException(
                        "The sweep is still running. Wait for it, or cancel it to get the results so far.");
            }
            Sweep sweep = subscription.entry().sweep();
            List<String> names;
            try (ResultWriter files = new ResultWriter(sweep, folder, ExportFormats.NONE)) {
                subscription.follow(
                        SweepSubscription.Observer.ofResults(ResultRecordCodec.joining(sweep, files::add)),
                        SweepSubscription.TimeoutPolicy.FAIL_IF_NO_JOB);
                names = files.publish();
            }
            try (ZipOutputStream zip = new ZipOutputStream(response.get())) {
                for (String name : names) {
                    zip.putNextEntry(new ZipEntry(id + "/" + name));
                    Files.copy(temporary.resolve(name), zip);
                }
            }
        } finally {
            Directories.delete(temporary);
        }
    }

    @Override
    public synchronized void close() {
        reports.values().forEach(LiveReport::close);
        sweepList.close();
    }
}
