package dev.horde.output.report;

import dev.horde.output.json.Json;
import dev.horde.output.json.JsonObject;
import dev.horde.output.tables.ReplayWriter;
import dev.horde.output.variables.Variable;
import dev.horde.simulation.analysis.AnalysisResult;
import dev.horde.simulation.engine.AgentObserver;
import dev.horde.simulation.engine.MemberFailure;
import dev.horde.simulation.engine.MemberSink;
import dev.horde.simulation.engine.MemberWarning;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.experiment.ResultBlock;
import dev.horde.simulation.experiment.ResultKind;
import dev.horde.simulation.experiment.ResultLayout;
import dev.horde.simulation.model.Model;
import dev.horde.simulation.model.space.Mesh;
import dev.horde.simulation.model.space.Region;
import dev.horde.simulation.model.space.SpatialDomain;
import dev.horde.simulation.sweep.Sweep;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Records a replayed member for its report, and forwards every call to the writer of its tables. */
public final class ReplayRecorder implements MemberSink, AgentObserver {
    private static final int MAX_FRAMES = 120;
    private static final int MAX_AGENTS = 1500;
    private static final int MAX_TIMES = 2001;
    private static final int MAP_PIXELS = 240;

    /** Each agent is four numbers: its id, its group, x and y. */
    record Frame(double time, double[] agents) {
        Json toJson() {
            return new JsonObject().put("time", time).put("agents", agents);
        }
    }

    /**
     * The data for the animation of a replay.
     *
     * @param map a string for each row of pixels, in which each character is the digit of a region, or a space for none
     */
    record ReplayData(
            List<String> groups,
            double width,
            double height,
            List<String> regions,
            List<String> map,
            List<Frame> frames,
            FieldDownsampler.@Nullable Axes fields,
            List<List<double[]>> fieldValues) {
        Json toJson() {
            return new JsonObject()
                    .put("groups", Json.strings(groups))
                    .put("width", width)
                    .put("height", height)
                    .put("regions", Json.strings(regions))
                    .put("map", Json.strings(map))
                    .put("frames", Json.array(frames, Frame::toJson))
                    .put("fields", fields == null ? Json.NULL : fields.toJson())
                    .put("fieldValues", Json.matrices(fieldValues));
        }
    }

    private final Experiment experiment;
    private final ReplayWriter tables;
    private final List<String> warnings = new ArrayList<>();
    private final List<String> omissions = new ArrayList<>();
    private final VariableSelection outputs;
    private final int[] times;
    private final Map<Double, DoubleStream.Builder> frames = new LinkedHashMap<>();
    private final BitSet seenAgents = new BitSet();
    private final BitSet trackedAgents = new BitSet();
    private final int[] agentsPerGroup;
    private final Optional<FieldDownsampler> fields;
    private List<ChartData.Curve> series = List.of();
    private List<List<double[]>> fieldValues = List.of();
    private double lastTime = Double.NaN;
    private int timesSeen;
    private int lastSlot = -1;

    public ReplayRecorder(Experiment experiment, ReplayWriter tables) {
        this.experiment = experiment;
        this.tables = tables;
        agentsPerGroup = new int[experiment.model().compartments().size()];
        fields = experiment.fields().map(unused -> new FieldDownsampler(experiment, 400_000, omissions));
        times = Downsampling.evenlySpacedIndices(experiment.times().outputs().size(), MAX_TIMES);
        outputs = VariableSelection.of(
                Variable.outputs(experiment),
                ReportSelection.MAX_OUTPUT_FAMILIES,
                Math.min(ReportSelection.MAX_VARIABLES, ReportSelection.MAX_NUMBERS / times.length),
                "outputs");
    }

    @Override
    public void completed(double[] buffer, int first) {
        tables.completed(buffer, first);
        List<ResultBlock> blocks = ResultLayout.ofMember(experiment).blocks(ResultKind.SERIES);
        series = IntStream.of(outputs.positions())
                .mapToObj(blocks::get)
                .map(block -> ChartData.Curve.of(CurveReader.numbers(times, time -> buffer[first + block.index(time)])))
                .toList();
        fieldValues = fields.map(downsampler ->
                        downsampler.frames(index -> buffer[first + experiment.outputValueCount() + index]))
                .orElse(List.of());
        omissions.addAll(outputs.omissions());
        Downsampling.noteTruncation(
                omissions, times.length, experiment.times().outputs().size(), "times");
    }

    @Override
    public void warn(int member, MemberWarning warning) {
        warnings.add(warning.detail().get());
    }

    /** The warnings of the member's run. */
    public List<String> warnings() {
        return List.copyOf(warnings);
    }

    @Override
    public void failed(int member, MemberFailure failure) {
        tables.failed(member, failure);
    }

    @Override
    public Optional<AgentObserver> agentObserver() {
        return Optional.of(this);
    }

    @Override
    public void begin(List<String> traits) {
        tables.begin(traits);
    }

    @Override
    public boolean observesEveryStep() {
        return tables.observesEveryStep();
    }

    /**
     * Only the first agents of each group are tracked, up to a limit per group, so that a large group does not crowd
     * out a small one.
     */
    @Override
    public void observe(AgentSnapshot snapshot) {
        tables.observe(snapshot);
        if (snapshot.time() != lastTime) {
            lastTime = snapshot.time();
            timesSeen++;
            int slot = (int) ((snapshot.time() - experiment.times().start())
                            / experiment.times().span()
                            * MAX_FRAMES
                    + 1e-9);
            if (slot > lastSlot) {
                frames.put(snapshot.time(), DoubleStream.builder());
                lastSlot = slot;
            }
        }
        DoubleStream.Builder frame = frames.get(snapshot.time());
        if (!seenAgents.get(snapshot.agent())) {
            seenAgents.set(snapshot.agent());
            trackedAgents.set(
                    snapshot.agent(),
                    agentsPerGroup[snapshot.compartment()]++ < MAX_AGENTS / Math.max(1, agentsPerGroup.length / 4));
        }
        if (frame != null && trackedAgents.get(snapshot.agent())) {
            frame.add(snapshot.agent())
                    .add(snapshot.compartment())
                    .add(Downsampling.rounded(snapshot.x(), 4))
                    .add(Downsampling.rounded(snapshot.y(), 4));
        }
    }

    @Override
    public void observe(Change change) {
        tables.observe(change);
    }

    /** Builds the report page. Call it once, after the tables are finished. */
    public ReportPage page(Sweep sweep, String subtitle, Optional<String> failure) {
        Downsampling.noteTruncation(omissions, trackedAgents.cardinality(), seenAgents.cardinality(), "agents");
        Downsampling.noteTruncation(omissions, frames.size(), timesSeen, "snapshots of the agents");
        InputCharts inputs = InputCharts.ofMember(experiment, tables.drawnParameters());
        omissions.addAll(inputs.variables().omissions());
        double[] shownTimes = IntStream.of(times)
                .mapToDouble(experiment.times().outputs()::get)
                .toArray();
        Json replay = experiment
                .space()
                .map(space -> new ReplayData(
                        experiment.model().compartments().stream()
                                .map(Model.Compartment::name)
                                .toList(),
                        space.width(),
                        space.height(),
                        space.regions().stream().map(Region::name).limit(10).toList(),
                        map(space),
                        frames.entrySet().stream()
                                .map(frame -> new Frame(
                                        frame.getKey(), frame.getValue().build().toArray()))
                                .toList(),
                        fields.map(downsampler -> downsampler.axes).orElse(null),
                        fieldValues))
                .map(ReplayData::toJson)
                .orElse(Json.NULL);
        return new ReportPage(
                        sweep,
                        subtitle,
                        omissions,
                        new AnalysisResult(
                                List.of(),
                                Stream.concat(failure.stream(), warnings.stream())
                                        .toList(),
                                List.of(),
                                List.of()))
                .withResults(
                        series.isEmpty()
                                ? Json.NULL
                                : ChartData.Results.ofMember(outputs, inputs, shownTimes, series)
                                        .toJson())
                .withReplay(replay);
    }

    private static List<String> map(SpatialDomain space) {
        Mesh pixels = Mesh.of(space, MAP_PIXELS);
        List<Region> regions = space.regions().stream().limit(10).toList();
        return IntStream.range(0, regions.isEmpty() ? 0 : pixels.rows())
                .mapToObj(row -> IntStream.range(0, pixels.columns())
                        .mapToObj(column -> IntStream.range(0, regions.size())
                                .filter(i -> regions.get(i).contains(pixels.x(column), pixels.y(row)))
                                .mapToObj(String::valueOf)
                                .findFirst()
                                .orElse(" "))
                        .collect(Collectors.joining()))
                .toList();
    }
}
