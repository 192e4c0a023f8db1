package dev.horde.simulation.analysis.inference.worker;

import dev.horde.simulation.diagnostics.Limits;
import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.experiment.ExperimentKeys;
import dev.horde.simulation.experiment.SweepKeyInput;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.SequenceNode;
import dev.horde.simulation.language.NumberReader;
import dev.horde.simulation.language.Stratum;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import java.util.stream.DoubleStream;

/**
 * Reads and writes an {@link InferenceStage} as the key {@code inference} of a sweep. Stored definitions have this
 * format, so its names must not change.
 */
public final class InferenceStageFormat {
    private static final int MAX_STEPS = PointEvaluator.RUNS_PER_MEMBER / 8;

    private InferenceStageFormat() {}

    public static MappingNode write(InferenceStage stage, Span span) {
        MappingNode keys = new MappingNode(List.of(), span)
                .with("blocks", stage.stratum().map(Stratum::name).orElse(""))
                .with("width", String.valueOf(stage.width()))
                .with("starts", table(stage.starts(), span));
        if (stage.method() instanceof FisherScoring search) {
            return keys.with("method", "search").with("iterations", String.valueOf(search.iterations()));
        }
        if (stage.method() instanceof BlockMetropolis chain) {
            return keys.with("method", "chain")
                    .with("kept", String.valueOf(chain.kept()))
                    .with("thinning", String.valueOf(chain.thinning()))
                    .with("coupled", String.valueOf(chain.isCoupled()))
                    .with("proposal", table(chain.proposal(), span));
        }
        if (stage.method() instanceof IteratedFiltering filtering) {
            return keys.with("method", "if2")
                    .with(
                            "cooling",
                            SequenceNode.of(
                                    filtering.cooling().stream()
                                            .mapToDouble(c -> c)
                                            .toArray(),
                                    span))
                    .with(
                            "ties",
                            SequenceNode.of(
                                    filtering.ties().stream()
                                            .mapToDouble(tie -> tie)
                                            .toArray(),
                                    span));
        }
        return keys.with("method", stage.method() == Evaluations.LIKELIHOOD ? "likelihood" : "prediction");
    }

    private static Node table(List<double[]> rows, Span span) {
        return new SequenceNode(
                rows.stream().<Node>map(row -> SequenceNode.of(row, span)).toList(), span);
    }

    public static InferenceStage read(MappingNode keys, SweepKeyInput input) {
        Function<String, Node> key = name -> keys.require(name, "...");
        ToIntFunction<String> count = name -> NumberReader.count(key.apply(name), name, MAX_STEPS);
        Function<String, List<double[]>> table = name -> key.apply(name).items().stream()
                .map(InferenceStageFormat::numbers)
                .toList();
        InferenceStage.Method method = switch (key.apply("method")
                .scalar("a method")
                .oneOf("a method", List.of("search", "chain", "if2", "likelihood", "prediction"))) {
            case "search" -> new FisherScoring(count.applyAsInt("iterations"));
            case "chain" ->
                new BlockMetropolis(
                        count.applyAsInt("kept"),
                        count.applyAsInt("thinning"),
                        key.apply("coupled").scalar("true or false").asBoolean(),
                        table.apply("proposal"));
            case "if2" ->
                new IteratedFiltering(
                        DoubleStream.of(numbers(key.apply("cooling"))).boxed().toList(),
                        DoubleStream.of(numbers(key.apply("ties")))
                                .mapToObj(tie -> (int) tie)
                                .toList());
            case "likelihood" -> Evaluations.LIKELIHOOD;
            default -> Evaluations.PREDICTION;
        };
        Map<String, Stratum> strata = input.get(ExperimentKeys.MODEL).scope().strata();
        List<double[]> starts = table.apply("starts");
        int dimensions = input.get(ExperimentKeys.UNCERTAIN).size();
        if (!input.has(ExperimentKeys.DATA)
                || starts.size() > InferenceStage.MAX_MEMBERS
                || starts.stream().anyMatch(start -> start.length < dimensions)) {
            throw keys.invalid(
                    "this 'inference' does not match the rest of the sweep",
                    "remove it; only 'horde fit' writes this key");
        }
        return new InferenceStage(
                method,
                keys.find("blocks")
                        .map(name ->
                                strata.get(name.scalar("a stratum").oneOf("a stratum", List.copyOf(strata.keySet())))),
                starts,
                NumberReader.count(key.apply("width"), "values", Limits.OUTPUT_VALUES));
    }

    private static double[] numbers(Node list) {
        return list.items().stream().mapToDouble(NumberReader::number).toArray();
    }
}
