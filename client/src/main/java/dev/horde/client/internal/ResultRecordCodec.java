package dev.horde.client.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.horde.schemas.avro.Block;
import dev.horde.schemas.avro.ResultRecord;
import dev.horde.schemas.avro.ScenarioRecord;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.experiment.ResultLayout;
import dev.horde.simulation.statistics.ScenarioStatistics;
import dev.horde.simulation.sweep.Scenario;
import dev.horde.simulation.sweep.Sweep;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Converts a scenario's statistics to records that fit Kafka's record size, and back. The conversion is lossless. */
public final class ResultRecordCodec {

    private ResultRecordCodec() {}

    public static Scenario scenario(ScenarioRecord record) {
        return new Scenario(
                record.getScenario(),
                record.getEngine(),
                record.getCaseName(),
                record.getParameters(),
                record.getMembers(),
                record.getBatchSize());
    }

    /**
     * Throws if the scenario's key leaves too little space in a record. The key is repeated in each part of the result.
     */
    public static void checkSize(ScenarioRecord scenario) {
        if (!fitsInRecord(scenario.getCaseName(), scenario.getParameters().keySet())) {
            throw new IllegalArgumentException("the names of the scenario's case and varied parameters"
                    + " are too many or too long for a Kafka record");
        }
    }

    static boolean fitsInRecord(@Nullable String caseName, Set<String> varied) {
        return keyBytes(caseName, varied) <= TextChunks.MAX_CHUNK_BYTES * 7 / 8;
    }

    private static int keyBytes(@Nullable String caseName, Set<String> varied) {
        return Stream.concat(Stream.ofNullable(caseName), varied.stream())
                .mapToInt(name -> name.getBytes(UTF_8).length + 12)
                .sum();
    }

    public static List<ResultRecord> split(
            ScenarioRecord scenario, ResultLayout layout, ScenarioStatistics statistics) {
        Experiment experiment = layout.experiment();
        BlockPacker packer = new BlockPacker(TextChunks.MAX_CHUNK_BYTES
                - keyBytes(scenario.getCaseName(), scenario.getParameters().keySet()));
        ResultBlockCodec.pack(statistics, layout, packer);
        MemberBlockCodec.pack(statistics.retained(), experiment, packer);
        WarningBlockCodec.pack(statistics.warnings(), packer);
        List<List<Block>> parts = packer.parts();
        Map<String, Double> parameters = new TreeMap<>(scenario.getParameters());
        return IntStream.range(0, parts.size())
                .mapToObj(part -> new ResultRecord(
                        scenario.getSweep(),
                        scenario.getScenario(),
                        scenario.getScenarios(),
                        scenario.getEngine(),
                        scenario.getCaseName(),
                        parameters,
                        statistics.members(),
                        statistics.failed(),
                        statistics.reason(),
                        part,
                        parts.size(),
                        experiment.quantiles(),
                        parts.get(part)))
                .toList();
    }

    /**
     * Returns a consumer that collects parts in any order, and passes on a scenario's statistics when all its parts
     * have arrived.
     */
    public static Consumer<ResultRecord> joining(Sweep sweep, BiConsumer<Integer, ScenarioStatistics> onComplete) {
        Map<Integer, Map<Integer, ResultRecord>> waiting = new HashMap<>();
        return part -> {
            if (part.getScenario() >= sweep.size()) {
                return;
            }
            Map<Integer, ResultRecord> parts = waiting.computeIfAbsent(part.getScenario(), scenario -> new TreeMap<>());
            // Running statistics are sent repeatedly, and parts of two different snapshots must not be mixed.
            parts.values().removeIf(earlier -> earlier.getMembers() != part.getMembers());
            parts.put(part.getPart(), part);
            if (parts.size() == part.getParts()) {
                waiting.remove(part.getScenario());
                onComplete.accept(
                        part.getScenario(), join(List.copyOf(parts.values()), sweep.layout(part.getScenario())));
            }
        };
    }

    /** The parts must be in order. */
    static ScenarioStatistics join(List<ResultRecord> parts, ResultLayout layout) {
        Experiment experiment = layout.experiment();
        ResultRecord first = parts.get(0);
        List<Block> blocks =
                parts.stream().flatMap(part -> part.getBlocks().stream()).toList();

        ScenarioStatistics statistics = new ScenarioStatistics(
                first.getMembers(),
                first.getFailed(),
                first.getReason(),
                layout.size(),
                experiment.outputValueCount(),
                experiment.quantiles().size());
        statistics.setRetained(MemberBlockCodec.unpack(blocks));
        statistics.setWarnings(WarningBlockCodec.unpack(blocks));
        ResultBlockCodec.unpack(blocks, layout, statistics);
        return statistics;
    }
}
