package dev.horde.output.tables;

import static java.util.Objects.requireNonNull;

import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.engine.AgentObserver;
import dev.horde.simulation.engine.MemberFailure;
import dev.horde.simulation.engine.MemberSink;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.experiment.ResultLayout;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Writes the tables of a single member. A file is begun only when there is something for it. */
public final class ReplayWriter implements MemberSink, AgentObserver, Closeable {
    private final Experiment experiment;
    private final OutputFolder folder;
    private final boolean everyStep;
    private final CoordinateColumns places;
    private final Map<String, Writer> files = new HashMap<>();
    private final List<String> metrics = new ArrayList<>();
    private @Nullable MemberFailure failure;

    public ReplayWriter(Experiment experiment, OutputFolder folder, boolean everyStep) {
        this.experiment = experiment;
        this.folder = folder;
        this.everyStep = everyStep;
        places = CoordinateColumns.of(experiment);
    }

    @Override
    public void completed(double[] buffer, int first) {
        begin("trajectory.csv", List.of("variable", "time"), List.of("value"));
        List<String> centres =
                experiment.fields().map(fields -> places.centres(fields.bins())).orElse(List.of());
        if (!centres.isEmpty()) {
            begin("field.csv", List.of("variable", "time"), places.header(), List.of("value"));
        }
        for (ResultLayout.Strand strand : ResultLayout.ofMember(experiment)) {
            String name = CsvEscaping.text(strand.name());
            for (int i = 0; i < strand.length(); i++) {
                String value = NumberText.exact(buffer[first + strand.cell(i)] + 0.0);
                switch (strand.table()) {
                    case SERIES ->
                        row(
                                "trajectory.csv",
                                name,
                                NumberText.exact(strand.times().get(i)),
                                value);
                    case FIELD ->
                        row("field.csv", name, NumberText.exact(strand.times().get(0)), centres.get(i), value);
                    default -> metrics.add(name + "," + value);
                }
            }
        }
    }

    @Override
    public void failed(int member, MemberFailure why) {
        failure = why;
    }

    @Override
    public Optional<AgentObserver> agentObserver() {
        return Optional.of(this);
    }

    @Override
    public void begin(List<String> traits) {
        List<String> own = Stream.concat(Stream.of("time", "agent", "compartment"), places.header().stream())
                .toList();
        begin(
                "positions.csv",
                own,
                traits.stream()
                        .map(trait -> own.contains(trait) ? "trait_" + trait : trait)
                        .toList());
        begin("changes.csv", List.of("time", "cause", "agent", "from", "to", "by"), places.header());
    }

    @Override
    public boolean observesEveryStep() {
        return everyStep;
    }

    @Override
    public void observe(AgentSnapshot seen) {
        row(
                "positions.csv",
                NumberText.exact(seen.time()),
                agent(seen.agent()),
                compartment(seen.compartment()),
                places.cells(seen.x(), seen.y())
                        + seen.traits().stream()
                                .map(trait -> "," + NumberText.exact(trait))
                                .collect(Collectors.joining()));
    }

    @Override
    public void observe(Change change) {
        row(
                "changes.csv",
                NumberText.exact(change.time()),
                CsvEscaping.text(change.cause()),
                agent(change.agent()),
                compartment(change.from()),
                compartment(change.to()),
                agent(change.by()),
                places.cells(change.x(), change.y()));
    }

    /** Writes the member's parameters, as they were drawn, with its metrics. Gives why it failed, if it did. */
    public Optional<MemberFailure> finish(double[] parameters) {
        begin("member.csv", List.of("kind", "name"), List.of("value"));
        for (int i = 0; i < parameters.length; i++) {
            row(
                    "member.csv",
                    "parameter",
                    CsvEscaping.text(experiment.model().parameters().get(i).name()),
                    NumberText.exact(parameters[i]));
        }
        metrics.forEach(metric -> row("member.csv", "metric", metric));
        return Optional.ofNullable(failure);
    }

    private static String agent(int id) {
        return id == NONE ? "" : String.valueOf(id);
    }

    private String compartment(int index) {
        return index == NONE
                ? ""
                : CsvEscaping.text(experiment.model().compartments().get(index).name());
    }

    private void begin(String file, List<String> first, List<String> last) {
        begin(file, first, List.of(), last);
    }

    private void begin(String file, List<String> first, List<String> middle, List<String> last) {
        try {
            Writer writer = Files.newBufferedWriter(folder.staged(file));
            files.put(file, writer);
            writer.write(CsvEscaping.row(
                    Stream.of(first, middle, last).flatMap(List::stream).toList()));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void row(String file, String... cells) {
        try {
            requireNonNull(files.get(file)).append(String.join(",", cells)).append('\n');
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() throws IOException {
        for (Writer writer : files.values()) {
            writer.close();
        }
    }
}
