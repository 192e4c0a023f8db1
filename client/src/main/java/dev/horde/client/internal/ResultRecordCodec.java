package dev.horde.client.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.horde.schemas.avro.Block;
import dev.horde.schemas.avro.BlockKind;
import dev.horde.schemas.avro.ResultRecord;
import dev.horde.schemas.avro.ScenarioRecord;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.experiment.ResultLayout;
import dev.horde.simulation.statistics.ScenarioStatistics;
import dev.horde.simulation.sweep.Scenario;
import dev.horde.simulation.sweep.Sweep;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Turns a scenario's statistics into records that fit Kafka's record size, and back, without changing a bit. */
public final class ResultRecordCodec {
    private static final List<ScenarioStatistics.Measure> MEASURES = List.of(ScenarioStatistics.Measure.values());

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

    /** Refuses a scenario whose key, which each part of its result repeats, leaves too little room in a record. */
    public static void checkSize(ScenarioRecord scenario) {
        if (keyBytes(scenario) > TextChunks.BYTES * 7 / 8) {
            throw new IllegalArgumentException(
                    "the names of the scenario's case and varied parameters are too many or too long for a Kafka record");
        }
    }

    private static int keyBytes(ScenarioRecord scenario) {
        return Stream.concat(Stream.ofNullable(scenario.getCaseName()), scenario.getParameters().keySet().stream())
                .mapToInt(name -> name.getBytes(UTF_8).length + 12)
                .sum();
    }

    public static List<ResultRecord> split(
            ScenarioRecord scenario, Experiment experiment, ScenarioStatistics statistics) {
        BlockPacker packer = new BlockPacker(TextChunks.BYTES - keyBytes(scenario));
        for (ResultLayout.Strand strand : ResultLayout.strands(experiment)) {
            int numbers = strand.table() == ResultLayout.ResultKind.FIELD
                    ? 2
                    : 1 + MEASURES.size() + experiment.quantiles().size();
            packer.add(
                    strand.length(),
                    numbers,
                    strand.name() + strand.factor(),
                    (offset, length) -> block(strand, offset, length, experiment, statistics));
        }
        MemberBlockCodec.pack(statistics.retained(), experiment, packer);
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

    private static Block block(
            ResultLayout.Strand strand, int offset, int length, Experiment experiment, ScenarioStatistics statistics) {
        boolean field = strand.table() == ResultLayout.ResultKind.FIELD;
        List<Integer> counts = new ArrayList<>(length);
        for (int i = 0; i < length; i++) {
            counts.add(statistics.count(strand.cell(offset + i)));
        }
        Function<IntToDoubleFunction, List<Double>> column = value -> {
            List<Double> values = new ArrayList<>(length);
            for (int i = 0; i < length; i++) {
                values.add(value.applyAsDouble(strand.cell(offset + i)));
            }
            return values;
        };
        List<List<Double>> measures = MEASURES.stream()
                .map(measure -> field && measure.compareTo(ScenarioStatistics.Measure.SD) > 0
                        ? List.<Double>of()
                        : column.apply(cell -> statistics.get(cell, measure)))
                .toList();
        return new Block(
                BlockKind.valueOf(strand.table().name()),
                BlockPacker.name(strand.name()),
                BlockPacker.name(strand.factor()),
                strand.cell(offset),
                offset,
                field || strand.times().isEmpty()
                        ? strand.times()
                        : strand.times().subList(offset, offset + length),
                counts,
                measures.get(0),
                measures.get(1),
                measures.get(2),
                measures.get(3),
                measures.get(4),
                IntStream.range(
                                0,
                                strand.first() < experiment.outputValueCount()
                                        ? experiment.quantiles().size()
                                        : 0)
                        .mapToObj(q -> column.apply(cell -> statistics.quantile(cell, q)))
                        .toList());
    }

    /** Gathers parts, in any order, and passes on each scenario that is whole. */
    public static Consumer<ResultRecord> joining(Sweep sweep, BiConsumer<Integer, ScenarioStatistics> whole) {
        Map<Integer, Map<Integer, ResultRecord>> waiting = new HashMap<>();
        return part -> {
            if (part.getScenario() >= sweep.size()) {
                return;
            }
            Map<Integer, ResultRecord> parts = waiting.computeIfAbsent(part.getScenario(), scenario -> new TreeMap<>());
            // Running statistics come again and again, and parts of two moments must not be mixed.
            parts.values().removeIf(earlier -> earlier.getMembers() != part.getMembers());
            parts.put(part.getPart(), part);
            if (parts.size() == part.getParts()) {
                waiting.remove(part.getScenario());
                whole.accept(
                        part.getScenario(), join(List.copyOf(parts.values()), sweep.experiment(part.getScenario())));
            }
        };
    }

    private static ScenarioStatistics join(List<ResultRecord> parts, Experiment experiment) {
        ResultRecord first = parts.get(0);
        List<Block> blocks =
                parts.stream().flatMap(part -> part.getBlocks().stream()).toList();

        ScenarioStatistics statistics = new ScenarioStatistics(
                first.getMembers(),
                first.getFailed(),
                first.getReason(),
                ResultLayout.count(experiment),
                experiment.outputValueCount(),
                experiment.quantiles().size());
        statistics.setRetained(MemberBlockCodec.unpack(blocks));
        for (Block block : blocks.stream()
                .filter(block -> block.getKind().compareTo(BlockKind.MEMBERS) < 0)
                .toList()) {
            int stride = block.getKind() == BlockKind.FIELD
                    ? 1
                    : experiment.outputSpec().outputs().size();
            List<List<Double>> measures =
                    List.of(block.getMean(), block.getSd(), block.getSe(), block.getMin(), block.getMax());
            for (int i = 0; i < block.getMembers().size(); i++) {
                int cell = block.getCell() + i * stride;
                for (int m = 0; m < measures.size() && !measures.get(m).isEmpty(); m++) {
                    statistics.set(
                            cell,
                            block.getMembers().get(i),
                            MEASURES.get(m),
                            measures.get(m).get(i));
                }
                for (int q = 0; q < block.getQuantiles().size(); q++) {
                    statistics.setQuantile(cell, q, block.getQuantiles().get(q).get(i));
                }
            }
        }
        return statistics;
    }
}
