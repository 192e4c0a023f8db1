package dev.horde.output.tables;

import static java.util.Objects.requireNonNull;

import dev.horde.simulation.engine.AgentObserver;
import dev.horde.simulation.engine.MemberFailure;
import dev.horde.simulation.engine.MemberSink;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.experiment.ResultBlock;
import dev.horde.simulation.experiment.ResultKind;
import dev.horde.simulation.experiment.ResultLayout;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Writes the tables of one replayed member. A file is created only when there is something to write in it. */
public final class ReplayWriter implements MemberSink, AgentObserver, Closeable {
    private static final String POSITIONS = "positions.csv";
    private static final String CHANGES = "changes.csv";

    private final Experiment experiment;
    private final ResultLayout layout;
    private final OutputFolder folder;
    private final boolean everyStep;
    private final CoordinateColumns coordinates;
    private final Map<String, RowSink> tables = new HashMap<>();
    private final Map<String, Double> metrics = new LinkedHashMap<>();
    private @Nullable MemberFailure failure;

    public ReplayWriter(Experiment experiment, OutputFolder folder, boolean everyStep) {
        this.experiment = experiment;
        this.folder = folder;
        this.everyStep = everyStep;
        layout = ResultLayout.ofMember(experiment);
        coordinates = CoordinateColumns.of(experiment);
    }

    @Override
    public void completed(double[] buffer, int first) {
        RowSink trajectory = open("trajectory.csv", List.of("variable", "time", "value"), List.of());
        for (ResultBlock block : layout.blocks(ResultKind.SERIES)) {
            for (int i = 0; i < block.length(); i++) {
                trajectory
                        .text(block.name())
                        .number(block.time(i))
                        .number(buffer[first + block.index(i)])
                        .endRow();
            }
        }
        layout.blocks(ResultKind.METRIC).forEach(block -> metrics.put(block.name(), buffer[first + block.first()]));
        experiment.fields().ifPresent(fields -> {
            RowSink field = open("field.csv", withCoordinates("variable", "time"), List.of("value"));
            for (ResultBlock block : layout.blocks(ResultKind.FIELD)) {
                for (int bin = 0; bin < block.length(); bin++) {
                    field.text(block.name()).number(block.time(bin));
                    coordinates
                            .writeCentre(field, fields.bins(), bin)
                            .number(buffer[first + block.index(bin)])
                            .endRow();
                }
            }
        });
    }

    @Override
    public void failed(int member, MemberFailure memberFailure) {
        failure = memberFailure;
    }

    @Override
    public Optional<AgentObserver> agentObserver() {
        return Optional.of(this);
    }

    @Override
    public void begin(List<String> traits) {
        List<String> own = withCoordinates("time", "agent", "compartment");
        open(
                POSITIONS,
                own,
                traits.stream()
                        .map(trait -> own.contains(trait) ? "trait_" + trait : trait)
                        .toList());
        open(CHANGES, withCoordinates("time", "cause", "agent", "from", "to", "by"), List.of());
    }

    @Override
    public boolean observesEveryStep() {
        return everyStep;
    }

    @Override
    public void observe(AgentSnapshot snapshot) {
        RowSink row = requireNonNull(tables.get(POSITIONS));
        writeAgent(row.number(snapshot.time()), snapshot.agent()).text(compartment(snapshot.compartment()));
        coordinates.write(row, snapshot.x(), snapshot.y());
        snapshot.traits().forEach(row::number);
        row.endRow();
    }

    @Override
    public void observe(Change change) {
        RowSink row = requireNonNull(tables.get(CHANGES));
        writeAgent(row.number(change.time()).text(change.cause()), change.agent());
        writeAgent(row.text(compartment(change.from())).text(compartment(change.to())), change.by());
        coordinates.write(row, change.x(), change.y()).endRow();
    }

    /**
     * Writes the member's drawn parameters and its metrics, and completes all the tables. Returns its failure, if any.
     */
    public Optional<MemberFailure> finish(double[] parameters) throws IOException {
        RowSink member = open("member.csv", List.of("kind", "name", "value"), List.of());
        for (int i = 0; i < parameters.length; i++) {
            member.text("parameter")
                    .text(experiment.model().parameters().get(i).name())
                    .number(parameters[i])
                    .endRow();
        }
        metrics.forEach(
                (name, value) -> member.text("metric").text(name).number(value).endRow());
        for (RowSink table : tables.values()) {
            table.finish();
        }
        return Optional.ofNullable(failure);
    }

    private static RowSink writeAgent(RowSink row, int id) {
        return id == NONE ? row.text("") : row.integer(id);
    }

    private String compartment(int index) {
        return index == NONE ? "" : experiment.model().compartments().get(index).name();
    }

    private List<String> withCoordinates(String... headings) {
        return Stream.concat(Stream.of(headings), coordinates.header().stream()).toList();
    }

    private RowSink open(String file, List<String> firstHeadings, List<String> lastHeadings) {
        try {
            RowSink table = new CsvRowSink(
                    folder.staged(file),
                    Stream.concat(firstHeadings.stream(), lastHeadings.stream()).toList());
            tables.put(file, table);
            return table;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() throws IOException {
        for (RowSink table : tables.values()) {
            table.close();
        }
    }
}
