package dev.horde.client.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.horde.schemas.avro.Block;
import dev.horde.schemas.avro.BlockKind;
import dev.horde.schemas.avro.ResultRecord;
import dev.horde.schemas.avro.ScenarioRecord;
import dev.horde.simulation.engine.Cells;
import dev.horde.simulation.engine.Experiment;
import dev.horde.simulation.stats.Statistics;
import dev.horde.simulation.sweep.Scenario;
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
public final class ResultRecords {
    private static final List<Statistics.Measure> MEASURES = List.of(Statistics.Measure.values());
    private static final int LONGEST_NAME = 1000;

    private ResultRecords() {}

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
        if (keyBytes(scenario) > Parts.BYTES * 7 / 8) {
            throw new IllegalArgumentException(
                    "the names of the scenario's case and varied parameters are too many or too long for a Kafka record");
        }
    }

    private static int keyBytes(ScenarioRecord scenario) {
        return Stream.concat(Stream.ofNullable(scenario.getCaseName()), scenario.getParameters().keySet().stream())
                .mapToInt(name -> name.getBytes(UTF_8).length + 12)
                .sum();
    }

    public static List<ResultRecord> split(ScenarioRecord scenario, Experiment experiment, Statistics statistics) {

        int room = Parts.BYTES - keyBytes(scenario);
        List<List<Block>> parts = new ArrayList<>(List.of(new ArrayList<>()));
        int used = 0;
        for (Cells.Strand strand : Cells.strands(experiment)) {
            int cellBytes = Integer.BYTES
                    + 1
                    + Double.BYTES
                            * (strand.table() == Cells.Table.FIELD
                                    ? 2
                                    : 1
                                            + MEASURES.size()
                                            + experiment.quantiles().size());
            int overhead = 64
                    + 3 * Math.min(LONGEST_NAME, strand.name().length())
                    + 4 * experiment.quantiles().size();
            for (int offset = 0; offset < strand.length(); ) {
                if (used + overhead + cellBytes > room) {
                    parts.add(new ArrayList<>());
                    used = 0;
                }
                int length = Math.min(strand.length() - offset, (room - used - overhead) / cellBytes);
                parts.get(parts.size() - 1).add(block(strand, offset, length, experiment, statistics));
                used += overhead + length * cellBytes;
                offset += length;
            }
        }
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
            Cells.Strand strand, int offset, int length, Experiment experiment, Statistics statistics) {
        boolean field = strand.table() == Cells.Table.FIELD;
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
                .map(measure -> field && measure.compareTo(Statistics.Measure.SD) > 0
                        ? List.<Double>of()
                        : column.apply(cell -> statistics.get(cell, measure)))
                .toList();
        return new Block(
                BlockKind.valueOf(strand.table().name()),
                strand.name().substring(0, Math.min(LONGEST_NAME, strand.name().length())),
                strand.cell(offset),
                offset,
                strand.table() == Cells.Table.SERIES ? strand.times().subList(offset, offset + length) : strand.times(),
                counts,
                measures.get(0),
                measures.get(1),
                measures.get(2),
                measures.get(3),
                measures.get(4),
                IntStream.range(0, field ? 0 : experiment.quantiles().size())
                        .mapToObj(q -> column.apply(cell -> statistics.quantile(cell, q)))
                        .toList());
    }

    /** Gathers parts, in any order, and passes on each scenario that is whole. */
    public static Consumer<ResultRecord> joining(Experiment experiment, BiConsumer<Integer, Statistics> whole) {
        Map<Integer, List<ResultRecord>> waiting = new HashMap<>();
        return part -> {
            List<ResultRecord> parts = waiting.computeIfAbsent(part.getScenario(), scenario -> new ArrayList<>());
            parts.add(part);
            if (parts.size() == part.getParts()) {
                waiting.remove(part.getScenario());
                whole.accept(part.getScenario(), join(parts, experiment));
            }
        };
    }

    private static Statistics join(List<ResultRecord> parts, Experiment experiment) {
        ResultRecord first = parts.get(0);
        List<Block> blocks =
                parts.stream().flatMap(part -> part.getBlocks().stream()).toList();
        int cells = blocks.stream().anyMatch(block -> block.getKind() == BlockKind.FIELD)
                ? experiment.cells()
                : experiment.tableCells();
        Statistics statistics = new Statistics(
                first.getMembers(),
                first.getFailed(),
                first.getReason(),
                cells,
                experiment.tableCells(),
                experiment.quantiles().size());
        for (Block block : blocks) {
            int stride = block.getKind() == BlockKind.SERIES
                    ? experiment.readout().outputs().size()
                    : 1;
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
