package dev.horde.output.tables;

import static java.util.Objects.requireNonNull;

import dev.horde.output.variables.Variable;
import dev.horde.simulation.engine.AgentObserver;
import dev.horde.simulation.engine.MemberFailure;
import dev.horde.simulation.engine.MemberSink;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.experiment.ResultBlock;
import dev.horde.simulation.experiment.ResultKind;
import dev.horde.simulation.experiment.ResultLayout;
import dev.horde.simulation.io.SweepCalendar;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Writes the tables of one replayed member. A file is created only when there is something to write in it. */
public final class ReplayWriter implements MemberSink, AgentObserver, Closeable {
    private static final String POSITIONS = "positions.csv";
    private static final String CHANGES = "changes.csv";

    private record OpenTable(RowSink rows, DateAndGroupColumns last) {
        void endRow(String name, double time) {
            last.endRow(rows, name, time);
        }
    }

    private final Experiment experiment;
    private final ResultLayout layout;
    private final OutputFolder folder;
    private final boolean everyStep;
    private final CoordinateColumns coordinates;
    private final Map<String, OpenTable> tables = new HashMap<>();
    private final Map<String, Double> metrics = new LinkedHashMap<>();
    private @Nullable MemberFailure failure;
    private double[] drawnParameters = new double[0];

    public ReplayWriter(Experiment experiment, OutputFolder folder, boolean everyStep) {
        this.experiment = experiment;
        this.folder = folder;
        this.everyStep = everyStep;
        layout = ResultLayout.ofMember(experiment);
        coordinates = CoordinateColumns.of(experiment);
    }

    @Override
    public void completed(double[] buffer, int first) {
        OpenTable trajectory = open(
                "trajectory.csv",
                List.of("variable", "time", "value"),
                List.of(),
                DateAndGroupColumns.of(experiment, ResultKind.SERIES));
        for (ResultBlock block : layout.blocks(ResultKind.SERIES)) {
            for (int i = 0; i < block.length(); i++) {
                trajectory.rows.text(block.name()).number(block.time(i)).number(buffer[first + block.index(i)]);
                trajectory.endRow(block.name(), block.time(i));
            }
        }
        layout.blocks(ResultKind.METRIC).forEach(block -> metrics.put(block.name(), buffer[first + block.first()]));
        experiment.fields().ifPresent(fields -> {
            OpenTable field = open(
                    "field.csv",
                    withCoordinates("variable", "time"),
                    List.of("value"),
                    DateAndGroupColumns.of(experiment, ResultKind.FIELD));
            for (ResultBlock block : layout.blocks(ResultKind.FIELD)) {
                for (int bin = 0; bin < block.length(); bin++) {
                    field.rows.text(block.name()).number(block.time(bin));
                    coordinates.writeCentre(field.rows, fields.bins(), bin).number(buffer[first + block.index(bin)]);
                    field.endRow(block.name(), block.time(bin));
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
        Optional<SweepCalendar> calendar = experiment.times().calendar();
        List<Variable> compartments = Variable.compartments(
                experiment, IntStream.range(0, experiment.model().compartments().size()));
        open(
                POSITIONS,
                own,
                traits.stream()
                        .map(trait -> own.contains(trait) ? "trait_" + trait : trait)
                        .toList(),
                new DateAndGroupColumns(calendar, compartments, List.of()));
        open(
                CHANGES,
                withCoordinates("time", "cause", "agent", "from", "to", "by"),
                List.of(),
                new DateAndGroupColumns(calendar, List.of(), List.of()));
    }

    @Override
    public boolean observesEveryStep() {
        return everyStep;
    }

    @Override
    public void observe(AgentSnapshot snapshot) {
        OpenTable positions = requireNonNull(tables.get(POSITIONS));
        RowSink row = positions.rows;
        writeAgent(row.number(snapshot.time()), snapshot.agent()).text(compartment(snapshot.compartment()));
        coordinates.write(row, snapshot.x(), snapshot.y());
        snapshot.traits().forEach(row::number);
        positions.endRow(compartment(snapshot.compartment()), snapshot.time());
    }

    @Override
    public void observe(Change change) {
        OpenTable changes = requireNonNull(tables.get(CHANGES));
        RowSink row = changes.rows;
        writeAgent(row.number(change.time()).text(change.cause()), change.agent());
        writeAgent(row.text(compartment(change.from())).text(compartment(change.to())), change.by());
        coordinates.write(row, change.x(), change.y());
        changes.endRow("", change.time());
    }

    /**
     * Writes the member's drawn parameters and its metrics, and completes all the tables. Returns its failure, if any.
     */
    public Optional<MemberFailure> finish(double[] parameters) throws IOException {
        drawnParameters = parameters.clone();
        OpenTable member = open(
                "member.csv",
                List.of("kind", "name", "value"),
                List.of(),
                DateAndGroupColumns.of(experiment, ResultKind.METRIC));
        for (int i = 0; i < parameters.length; i++) {
            member.rows
                    .text("parameter")
                    .text(experiment.model().parameters().get(i).name())
                    .number(parameters[i]);
            member.endRow("", Double.NaN);
        }
        metrics.forEach((name, value) -> {
            member.rows.text("metric").text(name).number(value);
            member.endRow(name, Double.NaN);
        });
        for (OpenTable table : tables.values()) {
            table.rows.finish();
        }
        return Optional.ofNullable(failure);
    }

    /** The parameters that {@link #finish} wrote. */
    public double[] drawnParameters() {
        return drawnParameters.clone();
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

    private OpenTable open(
            String file, List<String> firstHeadings, List<String> moreHeadings, DateAndGroupColumns last) {
        List<String> header = new ArrayList<>(firstHeadings);
        header.addAll(moreHeadings);
        header.addAll(Column.names(last.after(header)));
        try {
            OpenTable table = new OpenTable(new CsvRowSink(folder.staged(file), header), last);
            tables.put(file, table);
            return table;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() throws IOException {
        for (OpenTable table : tables.values()) {
            table.rows.close();
        }
    }
}
